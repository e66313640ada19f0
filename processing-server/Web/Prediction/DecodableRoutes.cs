using Framewatch.Prediction;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

/// <summary>What a live channel's own loss rate does to its own GOP.</summary>
internal static class DecodableRoutes
{
    public static void MapDecodable(this IEndpointRouteBuilder routes) => routes.MapGet("channels/{name}/decodable", GetAsync)
        .WithSummary("The share of a channel's pictures that can be decoded at its measured GOP and loss rate");

    private static async Task<DecodableAnswer> GetAsync(string name, ChannelDirectory directory, CancellationToken cancel)
    {
        var transport = await directory.TransportAsync(name, cancel);
        if (transport is not { Scrambled: false, Gop: { } means, LossRate: { } loss })
        {
            return new DecodableAnswer(null);
        }

        var gop = Gop.Nearest(means.Length, means.AnchorDistance);
        var packets = PicturePackets.Nearest(means.PacketsI, means.PacketsP, means.PacketsB);
        var lost = transport.Recent.GetValueOrDefault("lost_packets");
        var breaks = transport.Recent.GetValueOrDefault("continuity_errors");
        double? burst = breaks == 0 ? null : Math.Max(1, Math.Round((double)lost / breaks, 1));
        return new DecodableAnswer(new(transport.At, gop, packets, loss, burst, DecodableShare.Of(gop, packets, loss)));
    }

    /// <summary>Null unless the channel is being sent from a clear transport stream.</summary>
    private sealed record DecodableAnswer(DecodableView? Latest);

    private sealed record DecodableView(
        DateTimeOffset At, Gop Gop, PicturePackets Packets, double Loss, double? Burst, double Decodable);
}
