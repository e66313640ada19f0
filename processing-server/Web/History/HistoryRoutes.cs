using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class HistoryRoutes
{
    private const int DefaultPoints = 1000;

    public static void MapHistory(this IEndpointRouteBuilder api)
    {
        var channel = api.MapGroup("channels/{name}").Allow(Role.Viewer).WithTags("History");
        channel.MapGet("history", HistoryAsync).Costly().WithSummary("Values for a chart, from single frames to roll-ups");
        channel.MapGet("frames.csv", TableAsync).Download().Produces<string>(contentType: "text/csv")
            .WithSummary("A row for each frame; by default the latest capture run");
        channel.MapGet("segments", SegmentsAsync).WithSummary("50-frame segments, oldest first");
        channel.MapGet("gaps", GapsAsync).WithSummary("Frames that were not analysed, oldest first");
        channel.MapGet("events", EventsAsync).WithSummary("Changes of the source's format and state, oldest first");
    }

    private static Task<HistoryView> HistoryAsync(
        string name, DateTimeOffset from, DateTimeOffset to, int? points, string? metrics, HistoryReader reader,
        CancellationToken cancel)
    {
        var names = metrics?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Distinct()
            .ToArray() ?? [];
        if (names.FirstOrDefault(metric => Metrics.Find(metric) is null) is { } unknown)
        {
            throw Refusal.BadRequest($"There is no metric '{unknown}'; GET /api/v1/catalog lists them.");
        }

        return reader.ReadAsync(
            name,
            TimeRange.Of(from, to).AtMost(ApiLimits.MaxHistoryDays),
            ApiLimits.Within("points", points ?? DefaultPoints, 1, ApiLimits.MaxHistoryPoints),
            [.. names.Length == 0 ? Enumerable.Range(0, Metrics.All.Count) : names.Select(Metrics.IndexOf)],
            cancel);
    }

    private static Task TableAsync(
        string name, DateTimeOffset? from, DateTimeOffset? to, FramesCsv table, HttpResponse response, TimeProvider time,
        CancellationToken cancel)
    {
        if (from is null && to is not null)
        {
            throw Refusal.BadRequest("to needs from as well; leave both out for the latest capture run.");
        }

        TimeRange? range = from is null ? null : TimeRange.Of(from, to ?? time.GetUtcNow()).AtMost(ApiLimits.MaxTableDays);
        return table.WriteAsync(response, name, range, cancel);
    }

    private static async Task<Page<SegmentView>> SegmentsAsync(
        string name, DateTimeOffset? from, DateTimeOffset? to, [AsParameters] Paging paging, Database database,
        CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var after = paging.After()?.Time ?? DateTimeOffset.UnixEpoch;
        var rows = (await HistoryReader.OverlappingAsync(db, channel.Id, TimeRange.Of(from, to), cancel))
            .Where(row => row.Start > after)
            .Select(
                row => new SegmentView(
                    row.Start, row.End, row.FirstFrame, row.Frames, row.Missed, row.Plms, row.PlmsState, row.State));
        return await paging.ReadAsync(rows, row => (row.Start, ""), row => row, cancel);
    }

    private static async Task<Page<GapView>> GapsAsync(
        string name, DateTimeOffset? from, DateTimeOffset? to, [AsParameters] Paging paging, Database database,
        CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var range = TimeRange.Of(from, to);
        var (after, frame) = paging.AfterNumber() ?? (DateTimeOffset.UnixEpoch, -1);
        var rows = db.Set<GapRow>()
            .Where(row => row.ChannelId == channel.Id && row.End >= range.From && row.Start <= range.To)
            .Where(row => row.Start >= after && (row.Start > after || row.FirstFrame > frame))
            .OrderBy(row => row.Start).ThenBy(row => row.FirstFrame);
        return await paging.ReadAsync(
            rows, row => (row.Start, $"{row.FirstFrame}"),
            row => new GapView(row.Start, row.End, row.FirstFrame, row.Frames, row.Cause), cancel);
    }

    private static async Task<Page<EventView>> EventsAsync(
        string name, DateTimeOffset? from, DateTimeOffset? to, [AsParameters] Paging paging, Database database,
        CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var range = TimeRange.Of(from, to);
        var (after, frame) = paging.AfterNumber() ?? (DateTimeOffset.UnixEpoch, -1);
        var rows = db.Set<EventRow>()
            .Where(row => row.ChannelId == channel.Id && row.At >= range.From && row.At <= range.To)
            .Where(row => row.At >= after && (row.At > after || row.Frame > frame))
            .OrderBy(row => row.At).ThenBy(row => row.Frame);
        return await paging.ReadAsync(
            rows, row => (row.At, $"{row.Frame}"), row => new EventView(row.At, row.Frame, row.Kind, row.Detail), cancel);
    }

    private sealed record SegmentView(
        DateTimeOffset Start, DateTimeOffset End, long FirstFrame, int Frames, int Missed, double? Plms, Health PlmsState,
        Health State);

    private sealed record GapView(DateTimeOffset Start, DateTimeOffset End, long FirstFrame, long Frames, GapCause Cause);

    private sealed record EventView(DateTimeOffset At, long Frame, string Kind, string Detail);
}
