using Framewatch.Harness;

namespace Framewatch.EndToEndTests.Integration;

/// <summary>A channel that goes black for long enough to turn red, and recovers.</summary>
internal static class Blackout
{
    public const int Frames = 150;

    public static Footage Footage { get; } = new() { Black = (10, 100) };

    /// <summary>Returns when all of it is stored.</summary>
    public static async Task PlayAsync(Uri server, string channel)
    {
        await using var node = await ScriptedNode.ConnectAsync(server, channel);
        await node.SendAsync(Footage, 0, Frames);
        await node.CloseAsync();
    }
}
