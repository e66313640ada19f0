using Framewatch.Media;
using Framewatch.Testing;

namespace Framewatch.Server;

/// <summary>Copies the worst frames of a run's most telling alarms, each followed by the reference's of the same event.</summary>
internal sealed class RunPictures(Database database)
{
    private const int MostEvents = 6;
    private const int Width = 960;
    private const int Quality = 85;

    /// <summary>The run's files: the JPEGs, and the list of them.</summary>
    public async Task<List<(string Name, byte[] Content)>> TakeAsync(
        Recording box, Recording? reference, Findings findings, CancellationToken cancel)
    {
        await using var db = database.Read();
        using var encoder = new PreviewEncoder();
        List<RunPicture> pictures = [];
        List<(string, byte[])> files = [];
        async Task<bool> TakeAsync(Recording from, RecordedAlarm alarm)
        {
            // An alarm that began before the run may have had its worst frame there, and that is no evidence of the run.
            var row = await db.Set<EvidenceRow>().SingleOrDefaultAsync(picture => picture.Id == alarm.Id, cancel);
            var index = row is null ? -1 : Array.IndexOf(from.Number, row.Frame);
            row = index >= 0 || alarm.Kind is "black" or "freeze" ? row : null;
            if (row is not null)
            {
                using var frame = row.Unpack();
                var (width, height) = PreviewEncoder.Fit(frame, Width);
                var at = Math.Round(index >= 0 ? from.Time[index] : alarm.When.FromS, 3);
                files.Add((TestFileRow.Picture(pictures.Count), encoder.Encode(frame, width, height, Quality).ToArray()));
                pictures.Add(new RunPicture(pictures.Count, ReferenceEquals(from, reference), alarm.Kind, at, row.Frame));
            }

            return row is not null;
        }

        var faults = findings.Checks.Where(check => check.Verdict == Verdict.Failed).SelectMany(check => check.Where).ToList();
        List<RecordedAlarm> shown = [];
        foreach (var alarm in box.Alarms.OrderByDescending(alarm => faults.Exists(alarm.When.Overlaps))
            .ThenByDescending(alarm => alarm.Severity).TakeWhile(_ => shown.Count < MostEvents))
        {
            if (!shown.Exists(other => IsSameEvent(other, alarm, 0)) && await TakeAsync(box, alarm))
            {
                shown.Add(alarm);
                var twins = reference?.Alarms.Where(other => IsSameEvent(other, alarm, findings.DelayS ?? 0)) ?? [];
                foreach (var twin in twins.OrderByDescending(other => other.Kind == alarm.Kind))
                {
                    if (await TakeAsync(reference!, twin))
                    {
                        break;
                    }
                }
            }
        }

        return [.. files, (TestFileRow.Pictures, TestFileRow.Json(pictures))];
    }

    private static bool IsSameEvent(RecordedAlarm earlier, RecordedAlarm later, double delay) =>
        AlarmKinds.Find(earlier.Kind)?.Cause == AlarmKinds.Find(later.Kind)?.Cause
        && later.When.Overlaps(new Stretch(earlier.When.FromS + delay, earlier.When.ToS + delay));
}
