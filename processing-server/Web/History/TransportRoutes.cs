using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class TransportRoutes
{
    private const int DefaultPoints = 500;

    public static void MapTransport(this IEndpointRouteBuilder api)
    {
        var transport = api.MapGroup("channels/{name}/transport").WithTags("Transport").Allow(Role.Viewer);
        transport.MapGet("", LatestAsync).WithSummary("The programme, its PIDs and the last minute's counts");
        transport.MapGet("history", HistoryAsync).Costly().WithSummary("Transport counts over time, oldest first");
    }

    private static async Task<LatestView> LatestAsync(string name, ChannelDirectory directory, CancellationToken cancel) =>
        new(await directory.TransportAsync(name, cancel));

    /// <summary>
    /// Rows are joined only as far as it takes to stay near <paramref name="points"/>, and no count is left out.
    /// </summary>
    private static async Task<Listing<StretchView>> HistoryAsync(
        string name, DateTimeOffset from, DateTimeOffset to, int? points, Database database, CancellationToken cancel)
    {
        var range = TimeRange.Of(from, to).AtMost(ApiLimits.MaxHistoryDays);
        var step = (range.To - range.From) / ApiLimits.Within("points", points ?? DefaultPoints, 1, ApiLimits.MaxHistoryPoints);
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var all = db.Set<TransportRow>().Where(row => row.ChannelId == channel.Id);
        var first =
            await all.Where(row => row.Start <= range.From).MaxAsync(row => (DateTimeOffset?)row.Start, cancel) ?? range.From;
        var rows =
            all.Where(row => row.Start >= first && row.Start <= range.To && row.End > range.From).OrderBy(row => row.Start);
        List<StretchView> stretches = [];
        await foreach (var row in rows.AsAsyncEnumerable().WithCancellation(cancel))
        {
            var next = new StretchView(
                row.Start, row.End, row.Faults, row.SocketDrops, row.Packets, row.Scrambled, row.RtpJitterMs,
                JsonSerializer.Deserialize<Dictionary<string, long>>(row.Counts)!);
            if (stretches is [.., var last] && next.Start - last.Start < step)
            {
                stretches[^1] = last.With(next);
            }
            else
            {
                stretches.Add(next);
            }
        }

        return new Listing<StretchView>(stretches.ConvertAll(stretch => stretch.WithPidsApart()));
    }

    private sealed record LatestView(TransportView? Latest);

    private sealed record StretchView(
        DateTimeOffset Start, DateTimeOffset End, long Faults, long SocketDrops, long Packets, bool Scrambled,
        double? RtpJitterMs, Dictionary<string, long> Counts)
    {
        public double Kbps => TransportView.KbpsOf(Packets, End - Start);

        /// <summary>Those that had errors.</summary>
        public List<PidErrors> Pids { get; init; } = [];

        public StretchView WithPidsApart()
        {
            var (counts, pids) = PidErrors.Split(Counts);
            return this with { Counts = counts, Pids = pids };
        }

        /// <summary>Takes over this one's counts.</summary>
        public StretchView With(StretchView later)
        {
            foreach (var (name, count) in later.Counts)
            {
                Counts[name] = Counts.GetValueOrDefault(name) + count;
            }

            return new StretchView(
                Start, later.End, Faults + later.Faults, SocketDrops + later.SocketDrops, Packets + later.Packets,
                Scrambled || later.Scrambled, new[] { RtpJitterMs, later.RtpJitterMs }.Max(), Counts);
        }
    }
}
