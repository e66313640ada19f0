using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>
/// Reads a channel's stored history as a recording, by the server's clock. It needs only the database, so it makes no
/// difference which server has the channel.
/// </summary>
internal sealed class RecordingReader(Database database, MetricSets metricSets)
{
    public const int MaxFrames = 1_000_000;

    private const int SegmentsAtOnce = 200;

    /// <summary>The time up to which the channel's frames, or the lack of them at its source, are stored.</summary>
    public async Task<DateTimeOffset> KnownUntilAsync(string name, CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var offset = await OffsetAsync(db, channel, cancel);
        var frames = await db.Set<SegmentRow>().Where(row => row.ChannelId == channel.Id).OrderByDescending(row => row.Start)
            .Select(row => (DateTimeOffset?)row.End).FirstOrDefaultAsync(cancel) + offset;
        var outage = await db.Set<AlarmRow>()
            .Where(row => row.EndedAt == null && row.ChannelId == channel.Id && AlarmRow.Outages.Contains(row.Kind))
            .MaxAsync(row => (DateTimeOffset?)row.LastSeenAt, cancel);

        // Stored times are rounded.
        return new[] { frames, outage, DateTimeOffset.UnixEpoch }.Max()!.Value.AddMilliseconds(-1);
    }

    /// <param name="name">The channel.</param>
    /// <param name="start">The recording's time 0.</param>
    /// <param name="seconds">Its length.</param>
    /// <param name="padding">Seconds to add on each side.</param>
    /// <param name="cancel">Ends the reading.</param>
    /// <exception cref="Refusal">There is no such channel, or there are too many frames.</exception>
    public async Task<Recording> ReadAsync(
        string name, DateTimeOffset start, double seconds, double padding, CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var slack = (await OffsetAsync(db, channel, cancel)).Duration() + NodeClock.Tolerable;
        var (from, to) = (start.AddSeconds(-padding) - slack, start.AddSeconds(seconds + padding) + slack);
        var builder = new RecordingBuilder(seconds, new Stretch(-padding, seconds + padding));
        Dictionary<long, DateTimeOffset> zeros = [];

        // The run's time 0 by the clock in which a capture run's times are stored.
        async ValueTask<DateTimeOffset> ZeroAsync(long run) => zeros.TryGetValue(run, out var zero)
            ? zero
            : zeros[run] = start - await OffsetAsync(db, run, cancel);

        var segments = db.Set<SegmentRow>().Where(row => row.ChannelId == channel.Id);
        var first = await segments.Where(row => row.Start <= from).MaxAsync(row => (DateTimeOffset?)row.Start, cancel) ?? from;
        var last = await segments.Where(row => row.Start >= to).MinAsync(row => (DateTimeOffset?)row.Start, cancel) ?? to;
        var frames = 0;
        for (DateTimeOffset? after = first.AddMicroseconds(-1); after is { } since;)
        {
            var rows = await segments.Where(row => row.Start > since && row.Start <= last).OrderBy(row => row.Start)
                .Select(row => new { row.RunId, row.Start, row.MetricSetId, row.Values }).Take(SegmentsAtOnce)
                    .ToListAsync(cancel);
            foreach (var row in rows)
            {
                var zero = await ZeroAsync(row.RunId);
                foreach (var frame in FramePacking.Unpack(row.Values, await metricSets.PlacesAsync(row.MetricSetId, cancel)))
                {
                    builder.Add(new RecordedFrame(
                        row.RunId, frame.Number, (frame.Captured - zero).TotalSeconds, frame.Time.TotalSeconds,
                        frame.Duration.TotalSeconds, frame.State, frame.Values));
                    frames++;
                }
            }

            if (frames > MaxFrames)
            {
                throw Refusal.BadRequest($"'{name}' has more than {MaxFrames} frames in the run, which is the limit.");
            }

            after = rows.Count == SegmentsAtOnce ? rows[^1].Start : null;
        }

        foreach (var row in await PeriodRow.During(db, channel.Id, from, to).Where(row => row.Kind != TimeKind.Analyzed)
            .ToListAsync(cancel))
        {
            var zero = await ZeroAsync(row.RunId);
            builder.Add(new Break(new Stretch((row.Start - zero).TotalSeconds, (row.End - zero).TotalSeconds), row.Kind));
        }

        async ValueTask<RecordedAlarm> RecordAsync(FaultRow row)
        {
            // While an outage lasts, it is the server that notes the time.
            var zero = await ZeroAsync(row.RunId);
            var end = row.LastSeenAt - (row.EndedAt is null && AlarmRow.Outages.Contains(row.Kind) ? start : zero);
            var when = new Stretch((row.StartedAt - zero).TotalSeconds, end.TotalSeconds);
            return new RecordedAlarm(row.Id, row.Kind, row.Severity, when, row.Value, row.Threshold);
        }

        // Notes first: one that turns into an alarm between the two queries is then in both, and not in neither.
        var noted = await db.Set<NoteRow>().Where(row => row.Channel == name).During(from, to).ToListAsync(cancel);
        Dictionary<string, RecordedAlarm> alarms = [];
        foreach (var row in await db.Set<AlarmRow>().Where(row => row.Channel == name).During(from, to).ToListAsync(cancel))
        {
            alarms[row.Id] = await RecordAsync(row) with { Incident = row.IncidentId };
        }

        List<RecordedNote> notes = [];
        foreach (var row in noted)
        {
            var fault = alarms.Remove(row.Id, out var late) ? late : await RecordAsync(row);
            var zero = await ZeroAsync(row.RunId);
            notes.Add(new RecordedNote(
                fault with { Reason = row.Reason }, (row.YellowAt - zero).TotalSeconds, (row.RedAt - zero)?.TotalSeconds,
                (row.RaisedAt - zero)?.TotalSeconds));
        }

        var format = channel.ToView([]).Format;
        var recording = builder.Build(alarms.Values, notes);
        return recording with
        {
            Size = format is null ? null : $"{format.Width}x{format.Height}",
            HasTransport = await db.Set<TransportRow>()
                .AnyAsync(row => row.ChannelId == channel.Id && row.Start <= to && row.End >= from, cancel),
            SourceError = await SourceErrorAsync(db, channel, [.. recording.Alarms.Select(alarm => alarm.Id)], cancel),
        };
    }

    /// <summary>An outage and the source's events during it all wait for the same frame.</summary>
    private static Task<string?> SourceErrorAsync(
        FramewatchDb db, ChannelRow channel, string[] alarms, CancellationToken cancel) => db.Set<EventRow>()
        .Where(row => row.ChannelId == channel.Id && row.Kind == "source_error" && db.Set<AlarmRow>().Any(alarm =>
            alarms.Contains(alarm.Id) && AlarmRow.Outages.Contains(alarm.Kind)
            && alarm.RunId == row.RunId && alarm.FirstFrame == row.Frame))
        .OrderByDescending(row => row.At).Select(row => row.Detail).FirstOrDefaultAsync(cancel);

    private static Task<TimeSpan> OffsetAsync(FramewatchDb db, ChannelRow channel, CancellationToken cancel) =>
        OffsetAsync(db, channel.RunId ?? 0, cancel);

    private static async Task<TimeSpan> OffsetAsync(FramewatchDb db, long run, CancellationToken cancel) =>
        TimeSpan.FromMicroseconds(
            await db.Set<RunRow>().Where(row => row.Id == run).Select(row => row.ClockOffsetUs).SingleOrDefaultAsync(cancel));
}
