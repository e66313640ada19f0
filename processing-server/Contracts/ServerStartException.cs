namespace Framewatch.Server;

/// <summary>The server could not start. The message is one line, with the cause and the remedy.</summary>
public sealed class ServerStartException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The settings are right, but something that they name is away.</summary>
    public bool RigFailed { get; init; }
}
