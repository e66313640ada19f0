using System.CommandLine;

namespace Framewatch.Cli;

internal static class Commands
{
    public static RootCommand Create() => new(
        "Tells, on every frame and with no reference, whether a TV picture is broken, and why.")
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
