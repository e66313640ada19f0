using Framewatch.Analysis;
using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.Harness;

/// <summary>What the database holds for one capture run, and how it differs from what <c>analyze</c> gives.</summary>
internal sealed record RunAccount(
    string Channel, long Frames, DateTimeOffset? LastCaptured, List<(long Frames, GapCause Cause)> Gaps, int Alarms,
    List<string> Faults);

/// <summary>Holds every row of every run against the clip that was played.</summary>
internal static class Ledger
{
    /// <summary>How far from a gap or a run's end an alarm may be cut short or go unraised: longer than any hold time.</summary>
    private const int Margin = 150;

    public static async Task<List<RunAccount>> AuditAsync(Database database, Func<string, LoopClip> clipOf)
    {
        // One snapshot, since the servers go on writing.
        await using var db = database.Read();
        await using var snapshot = await db.Database.BeginTransactionAsync(System.Data.IsolationLevel.RepeatableRead);
        var names = await db.Set<ChannelRow>().ToDictionaryAsync(row => row.Id, row => row.Name);
        var sets = new MetricSets(database);
        List<RunAccount> accounts = [];
        foreach (var run in await db.Set<RunRow>().OrderBy(row => row.Id).ToListAsync())
        {
            List<StoredFrame> frames = [];
            foreach (var segment in await db.Set<SegmentRow>().Where(row => row.RunId == run.Id).ToListAsync())
            {
                frames.AddRange(FramePacking.Unpack(segment.Values, await sets.PlacesAsync(segment.MetricSetId, default)));
            }

            var gaps = await db.Set<GapRow>().Where(row => row.RunId == run.Id).ToListAsync();
            var alarms = await db.Set<AlarmRow>().Where(row => row.RunId == run.Id).ToListAsync();
            var (name, clip) = (names[run.ChannelId], clipOf(names[run.ChannelId]));
            accounts.Add(new RunAccount(
                name, frames.Count, frames.Max(frame => (DateTimeOffset?)frame.Captured),
                gaps.ConvertAll(gap => (gap.Frames, gap.Cause)), alarms.Count,
                [
                    .. Coverage(run, frames, gaps).Concat(Values(frames, clip)).Concat(Alarms(run, alarms, gaps, clip)).Take(5)
                        .Select(fault => $"{name}, run {run.Id}: {fault}"),
                ]));
        }

        return accounts;
    }

    public static string Summary(List<RunAccount> runs) =>
        $"Audited {runs.Sum(run => run.Frames):N0} frames and {runs.Sum(run => run.Alarms):N0} alarms in {runs.Count} runs. "
        + $"{runs.Sum(run => run.Gaps.Sum(gap => gap.Frames)):N0} frames lie in gaps. "
        + $"Faults: {(runs.SelectMany(run => run.Faults).ToList() is [_, ..] faults ? string.Join('\n', faults) : "none")}.";

    private static IEnumerable<string> Coverage(RunRow run, List<StoredFrame> frames, List<GapRow> gaps)
    {
        var next = 0L;
        foreach (var (first, count) in frames.Select(frame => (frame.Number, 1L))
            .Concat(gaps.Select(gap => (gap.FirstFrame, gap.Frames))).Append((run.NextFrame, 0)).Order())
        {
            if (first != next)
            {
                yield return first > next ? $"frames {next} to {first - 1} have no row and no gap" : $"frame {first} is doubled";
            }

            next = first + count;
        }
    }

    private static IEnumerable<string> Values(List<StoredFrame> frames, LoopClip clip) =>
        from frame in frames
        let stored = (frame.Values[Metrics.IndexOf("plm")], frame.Values[Metrics.IndexOf("cogacr")])
        where !stored.Equals(clip.ValuesOf(frame.Number))
        select $"frame {frame.Number} has plm and cogacr {stored}, and analyze gives {clip.ValuesOf(frame.Number)}";

    /// <summary>Away from gaps and the run's end, the alarms are exactly analyze's. Near them, they lie within its.</summary>
    private static IEnumerable<string> Alarms(RunRow run, List<AlarmRow> rows, List<GapRow> gaps, LoopClip clip)
    {
        var expected = clip.AlarmsBelow(run.NextFrame).ToList();
        var stored = rows.ConvertAll(row => new Span(row.Kind, row.FirstFrame, row.LastFrame));
        int Breaks(Span alarm) => (alarm.Last + Margin >= run.NextFrame ? 1 : 0)
            + gaps.Count(gap => gap.FirstFrame <= alarm.Last + Margin && gap.FirstFrame + gap.Frames >= alarm.First - Margin);
        static bool Within(Span part, Span whole) =>
            part.Kind == whole.Kind && part.First >= whole.First && part.Last <= whole.Last;

        foreach (var alarm in stored.Where(alarm => !expected.Exists(real => Within(alarm, real))))
        {
            yield return $"{alarm} is invented";
        }

        foreach (var real in expected)
        {
            var parts = stored.FindAll(alarm => Within(alarm, real));
            var pieces = 1 + gaps.Count(gap => gap.FirstFrame > real.First && gap.FirstFrame <= real.Last);
            if (Breaks(real) == 0 ? parts is not [var one] || one != real : parts.Count > pieces)
            {
                yield return $"{real} is stored as [{string.Join(", ", parts)}]";
            }
        }
    }
}
