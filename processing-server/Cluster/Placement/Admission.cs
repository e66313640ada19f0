using Framewatch.Protos;
using Framewatch.Server.Pipeline;
using Grpc.Core;

namespace Framewatch.Server.Cluster;

/// <summary>Decides whether a stream stays here, goes to another server, or is refused.</summary>
internal sealed partial class Admission(
    PlacementClient placement, MemberState member, LoadReporter own, StreamSlots slots, Peers peers, ILogger<Admission> log)
    : IPlacement
{
    /// <summary>Servers that disagree must not pass a node round for ever.</summary>
    private const int MostRedirects = 3;

    public IReadOnlyList<ServerAddress> Servers => peers.Addresses;

    public async Task<string?> RouteAsync(Sender sender, CancellationToken cancel)
    {
        var hello = sender.Hello;
        var decision = await placement.PlaceAsync(
            new PlacementRequest(hello.Channel, StreamCost.Of(hello, format: null), member.Id)
            {
                Avoids = [.. hello.Unreachable],
                Pinned = !hello.Movable || hello.Redirects >= MostRedirects,
                Unpaced = hello.Unpaced,
                Run = hello.RunId,
            },
            cancel);
        if (decision.Assignment is { } assignment)
        {
            member.NoteAdmitted(hello.Channel);
            return assignment.Server == member.Id ? null : assignment.Url;
        }

        if (decision.IsFull && member.NoteRefused(hello.Channel))
        {
            LogFull(hello.Channel, hello.Node, decision.Refusal);
        }

        throw new NotAdmittedException(decision.IsFull ? StatusCode.ResourceExhausted : StatusCode.Unavailable, decision.Refusal);
    }

    /// <summary>
    /// A channel whose source was down, or that awaited its turn, was let in before its size was known. If it turns out not to
    /// fit, it has to ask again.
    /// </summary>
    public void Review(Sender sender)
    {
        if (sender.Hello is { PixelsPerSecond: 0, Unpaced: false } && own.Load() is { Channels.Length: > 1 } load
            && load.Channels.Sum(channel => channel.Cost) > load.Capacity)
        {
            slots.PassOn(sender.Hello.Channel, "");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Channel '{Channel}' from node '{Node}' is refused, since {Cause}")]
    private partial void LogFull(string channel, string node, string cause);
}
