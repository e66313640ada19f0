using System.CommandLine;

namespace Framewatch.Cli;

internal static class PredictCommand
{
    public static Command Create() => new("predict", "Predict what a bit rate and a loss rate will do to viewers")
    {
        BitrateCommand.Create(),
        FitCurvesCommand.Create(),
        LossCommand.Create(),
    };
}
