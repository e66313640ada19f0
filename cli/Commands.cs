using System.CommandLine;
using Framewatch.Media;

namespace Framewatch.Cli;

internal static class Commands
{
    private const string Description = "Tells, on every frame and with no reference, whether a TV picture is broken, and why.";

    /// <summary>
    /// The commands that a call with this first word needs. Scripts run <c>analyze</c> on thousands of stills, where loading
    /// FFmpeg and setting up commands is most of the time.
    /// </summary>
    public static RootCommand For(string word)
    {
        if (word != "analyze")
        {
            return Create();
        }

        FFmpegLibrary.LoadAhead();
        return new RootCommand(Description) { AnalyzeCommand.Create() };
    }

    public static RootCommand Create() => new(Description)
    {
        DemoCommand.Create(),
        ServerCommand.Create(),
        NodeCommand.Create(),
        TokenCommand.Create(),
        UserCommand.Create(),
        BackupCommands.Backup(),
        BackupCommands.Restore(),
        BackupCommands.Move(),
        DoctorCommand.Create(),
        BenchCommand.Create(),
        AnalyzeCommand.Create(),
        TestCommand.Create(),
        CompareCommand.Create(),
        ProbeCommand.Create(),
        ImpairCommand.Create(),
        ProfileCommand.Create(),
        CalibrateCommand.Create(),
        PredictCommand.Create(),
    };
}
