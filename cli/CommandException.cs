using Framewatch.Media;
using Framewatch.Prediction;
using Framewatch.Server;
using Framewatch.Settings;
using static Framewatch.Cli.ExitCode;

namespace Framewatch.Cli;

/// <summary>Ends a command with a message on stderr that names the cause.</summary>
internal sealed class CommandException(string message, int exitCode = Unusable) : Exception(message)
{
    public int ExitCode => exitCode;

    public static CommandException For(MediaInput input, MediaException error) =>
        new(error.Problem == MediaProblem.FFmpeg ? error.Message : $"{input}: {error.Message}", CodeOf(error));

    /// <summary>How any failure ends a command; null for one that is a bug.</summary>
    public static CommandException? From(Exception error) => error switch
    {
        CommandException own => own,
        SettingsException or PredictionException => new(error.Message),
        AdministrationException => new(char.ToLowerInvariant(error.Message[0]) + error.Message[1..].TrimEnd('.')),
        ServerStartException start => new(error.Message, start.RigFailed ? RigFailed : Unusable),
        MediaException media => new(error.Message, CodeOf(media)),
        OperationCanceledException => new("interrupted", RigFailed),
        IOException or UnauthorizedAccessException => new(error.Message, RigFailed),
        _ => null,
    };

    private static int CodeOf(MediaException error) =>
        error.Problem is MediaProblem.FFmpeg or MediaProblem.Overrun ? RigFailed : Unusable;
}
