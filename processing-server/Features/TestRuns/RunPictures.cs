using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>
/// Gathers one run's evidence: a picture for each failed check, and then the worst frames of its other alarms. An alarm's
/// picture is followed by the reference's of the same event.
/// </summary>
internal sealed class RunPictures(FramewatchDb db, TestRunRow run, Recording box, Recording? reference, Findings findings)
{
    private const int MostEvents = 6;
    private const int Width = 960;
    private const int Quality = 85;

    private readonly List<(RunPicture Picture, byte[] Jpeg)> taken = [];
    private readonly List<RecordedAlarm> shown = [];

    public static byte[] Encode(Frame frame)
    {
        using var encoder = new PreviewEncoder();
        var (width, height) = PreviewEncoder.Fit(frame, Width);
        return encoder.Encode(frame, width, height, Quality).ToArray();
    }

    /// <summary>The run's files: the JPEGs, and the list of them.</summary>
    public async Task<List<(string Name, byte[] Content)>> TakeAsync(CancellationToken cancel)
    {
        var samples = await SamplesAsync(cancel);
        foreach (var check in findings.Checks.Where(check => check.Verdict == Verdict.Failed))
        {
            // A fault that began before the run may have had its worst frame there, which serves only for want of another.
            var index = await TakeAlarmOfAsync(check, anyTime: false, cancel) ?? await TakeSampleAsync(check, samples, cancel)
                ?? await TakeAlarmOfAsync(check, anyTime: true, cancel);
            if (index is { } found && taken[found] is var (picture, jpeg))
            {
                taken[found] = (picture with { Checks = [.. picture.Checks, check.Name] }, jpeg);
            }
        }

        foreach (var alarm in box.Alarms.OrderByDescending(alarm => alarm.Severity).TakeWhile(_ => shown.Count < MostEvents))
        {
            if (!shown.Exists(other => IsSameEvent(other, alarm, 0)))
            {
                await TakeEventAsync(alarm, frame => frame is not null, cancel);
            }
        }

        return
        [
            .. taken.Select(one => (TestFileRow.Picture(one.Picture.Index), one.Jpeg)),
            (TestFileRow.Pictures, TestFileRow.Json(taken.ConvertAll(one => one.Picture))),
        ];
    }

    private static bool IsSameEvent(RecordedAlarm earlier, RecordedAlarm later, double delay) =>
        AlarmKinds.Find(earlier.Kind)?.Cause == AlarmKinds.Find(later.Kind)?.Cause
        && later.When.Overlaps(new Stretch(earlier.When.FromS + delay, earlier.When.ToS + delay));

    /// <summary>The place of a frame in a recording, if it is there. Its time tells capture runs apart.</summary>
    private static int? PlaceOf(Recording recording, long frame, double atS) => Enumerable.Range(0, recording.Number.Length)
        .Where(place => recording.Number[place] == frame && Math.Abs(recording.Time[place] - atS) <= FrameSpacing.MostJitter * 2)
        .Select(place => (int?)place).FirstOrDefault();

    /// <summary>The names of the run's samples, by their places in the box's recording.</summary>
    private async Task<Dictionary<int, string>> SamplesAsync(CancellationToken cancel)
    {
        Dictionary<int, string> samples = [];
        foreach (var name in await TestFileRow.Samples(db, run.Id).Select(row => row.Name).ToListAsync(cancel))
        {
            if (SampleName.Parse(name) is var (frame, at) && PlaceOf(box, frame, at) is { } place)
            {
                samples[place] = name;
            }
        }

        return samples;
    }

    private async Task<int?> TakeSampleAsync(Check check, Dictionary<int, string> samples, CancellationToken cancel)
    {
        if (CheckEvidence.BestOf(check, box, samples.Keys) is not { } place)
        {
            return null;
        }

        var name = samples[place];
        var jpeg = await TestFileRow.Samples(db, run.Id).Where(row => row.Name == name).Select(row => row.Content)
            .SingleOrDefaultAsync(cancel);
        var kind = CheckEvidence.SubjectOf(check) ?? CheckEvidence.AlarmsFor(check, box).FirstOrDefault()?.Kind ?? check.Name;
        return jpeg is null ? null : Add(new RunPicture(0, false, kind, box.Time[place], box.Number[place]), () => jpeg);
    }

    private async Task<int?> TakeAlarmOfAsync(Check check, bool anyTime, CancellationToken cancel)
    {
        foreach (var alarm in CheckEvidence.AlarmsFor(check, box).Take(MostEvents))
        {
            bool IsWanted(int? frame) => anyTime || (frame is { } place && CheckEvidence.Shows(check, box, place));
            if (await TakeEventAsync(alarm, IsWanted, cancel) is { } index)
            {
                return index;
            }
        }

        return null;
    }

    private async Task<int?> TakeEventAsync(RecordedAlarm alarm, Func<int?, bool> isWanted, CancellationToken cancel)
    {
        if (await TakeWorstFrameAsync(box, alarm, isWanted, cancel) is not { } index)
        {
            return null;
        }

        shown.Add(alarm);
        var twins = reference?.Alarms.Where(other => IsSameEvent(other, alarm, findings.DelayS ?? 0)) ?? [];
        foreach (var twin in twins.OrderByDescending(other => other.Kind == alarm.Kind))
        {
            if (await TakeWorstFrameAsync(reference!, twin, frame => frame is not null, cancel) is not null)
            {
                break;
            }
        }

        return index;
    }

    /// <summary><paramref name="isWanted"/> gets the frame's place in the recording, or null if it lies outside.</summary>
    private async Task<int?> TakeWorstFrameAsync(
        Recording from, RecordedAlarm alarm, Func<int?, bool> isWanted, CancellationToken cancel)
    {
        if (await db.Set<EvidenceRow>().AsNoTracking().SingleOrDefaultAsync(picture => picture.Id == alarm.Id, cancel)
            is not { } row)
        {
            return null;
        }

        // All frames of these faults look the same, so one from before the run shows them in it too.
        var captured = (row.Start - run.Start).TotalSeconds;
        var (place, isSteady) = (PlaceOf(from, row.Frame, captured), alarm.Kind is "black" or "freeze");
        var at = place is { } found ? from.Time[found] : isSteady ? alarm.When.FromS : captured;
        return !isSteady && !isWanted(place)
            ? null
            : Add(new RunPicture(0, ReferenceEquals(from, reference), alarm.Kind, at, row.Frame), () =>
            {
                using var frame = row.Unpack();
                return Encode(frame);
            });
    }

    /// <summary>Gives the picture's index. A frame that several checks need is kept once.</summary>
    private int Add(RunPicture picture, Func<byte[]> jpeg)
    {
        picture = picture with { Index = taken.Count, AtS = Math.Round(picture.AtS, 3) };
        if (taken.FindIndex(other => (other.Picture.OfReference, other.Picture.Frame, other.Picture.AtS)
            == (picture.OfReference, picture.Frame, picture.AtS)) is >= 0 and var known)
        {
            return known;
        }

        taken.Add((picture, jpeg()));
        return picture.Index;
    }
}
