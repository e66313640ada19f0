using System.CommandLine;

namespace Framewatch.Cli;

internal static class Commands
{
    private const string Description = "Tells, on every frame and with no reference, whether a TV picture is broken, and why.";

    /// <summary>Scripts run <c>analyze</c> on thousands of stills, so it does not wait for the others to be set up.</summary>
    public static RootCommand For(string word) => word == "analyze" ? new(Description) { AnalyzeCommand.Create() } : Create();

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
