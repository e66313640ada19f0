namespace Framewatch.Server;

/// <summary>A change of users or tokens, a back-up or a restore was refused. The message has the cause and the remedy.</summary>
public sealed class AdministrationException(string message) : Exception(message);
