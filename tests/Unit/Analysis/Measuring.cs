using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.UnitTests.Analysis;

/// <summary>What analysis and the alarm rules made of some frames.</summary>
internal sealed record Measured(List<FrameResult> Results, List<Alarm> Alarms, List<Note> Notes)
{
    public string[] Kinds => [.. Alarms.Select(alarm => alarm.Kind.Name).Distinct().Order()];

    public string[] Causes => [.. Alarms.Select(alarm => alarm.Kind.Cause).Distinct().Order()];

    public double Mean(string metric) => Results.Average(result => result[metric]) ?? double.NaN;
}

internal static class Measuring
{
    private static readonly StripePool Pool = new(3);
    private static readonly FramePool Frames = new();

    /// <summary>A frame whose samples come from a function of plane, x and y; chroma is grey unless it says otherwise.</summary>
    public static Frame Paint(PictureFormat format, long number, Func<int, int, int, int> sample)
    {
        var frame = Frames.Rent(format);
        (frame.Number, frame.Time) = (number, number * frame.Duration);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                var row = frame[plane].Row(y);
                for (var x = 0; x < frame[plane].Width; x++)
                {
                    var value = Math.Clamp(sample(plane, x, y), 0, (1 << format.BitDepth) - 1);
                    BitConverter.GetBytes(value).AsSpan(0, format.BytesPerSample).CopyTo(row[(x * format.BytesPerSample)..]);
                }
            }
        }

        return frame;
    }

    public static Frame Grey(
        int width, int height, Func<int, int, int> luma, long number = 0, Framewatch.Frames.Scan scan = default) =>
        Paint(new PictureFormat(width, height, Scan: scan), number, (plane, x, y) => plane == 0 ? luma(x, y) : 128);

    public static async Task<FrameResult> OneAsync(Frame frame, Profile? profile = null) =>
        (await RunAsync([frame], profile)).Results[0];

    public static Task<Measured> FileAsync(string path, Profile? profile = null) => RunAsync(Read(new MediaInput(path)), profile);

    /// <summary>Takes the frames over, and keeps several under way at once.</summary>
    public static async Task<Measured> RunAsync(
        IEnumerable<Frame> frames, Profile? profile = null, AnalysisOptions? options = null, Action<FrameWork>? inspect = null)
    {
        profile ??= Profile.Default;
        await using var analyzer = new ChannelAnalyzer(Pool, options ?? new()) { Profile = profile, Inspect = inspect };
        var pending = new List<Task<FrameResult>>();
        foreach (var frame in frames)
        {
            using (frame)
            {
                pending.Add(analyzer.AnalyzeAsync(frame));
            }

            await (pending.Count > 4 ? pending[^5] : Task.CompletedTask);
        }

        List<FrameResult> results = [.. await Task.WhenAll(pending)];
        return Outcome(results, profile);
    }

    public static List<Alarm> Judge(IEnumerable<FrameResult> results, Profile profile) => Outcome([.. results], profile).Alarms;

    public static Measured Outcome(List<FrameResult> results, Profile profile)
    {
        var tracker = new AlarmTracker(profile);
        List<Judgement> judgements = [.. results.Select(tracker.Observe), tracker.End()];
        var cleared = judgements.SelectMany(one => one.Changes).Where(change => change.Step == AlarmStep.Cleared);
        return new(results, [.. cleared.Select(change => change.Alarm)], [.. judgements.SelectMany(one => one.Notes)]);
    }

    private static IEnumerable<Frame> Read(MediaInput input)
    {
        using var reader = MediaReader.Open(input);
        while (reader.Read() is { } frame)
        {
            yield return frame;
        }
    }
}
