namespace Framewatch.Server.Pipeline;

internal interface IProfileSource
{
    /// <summary>The profile in force. It is asked for before every frame, from any thread, so it must be quick.</summary>
    Profile For(string channel);
}
