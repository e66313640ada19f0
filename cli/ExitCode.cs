using Framewatch.Media;

namespace Framewatch.Cli;

internal static class ExitCode
{
    public const int Ok = 0;

    /// <summary>A red alarm or a failed test.</summary>
    public const int Red = 1;

    /// <summary>A wrong call or an unusable input.</summary>
    public const int Unusable = 2;

    public const int RigFailed = 3;

    public static int Of(MediaException error) =>
        error.Problem is MediaProblem.FFmpeg or MediaProblem.Overrun ? RigFailed : Unusable;
}

/// <summary>Ends a command with a message on stderr that names the cause.</summary>
internal sealed class CommandException(string message, int exitCode = ExitCode.Unusable) : Exception(message)
{
    public int ExitCode => exitCode;

    public static CommandException For(MediaInput input, MediaException error) =>
        new(error.Problem == MediaProblem.FFmpeg ? error.Message : $"{input}: {error.Message}", Cli.ExitCode.Of(error));
}
