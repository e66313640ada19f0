using Framewatch.Analysis;

namespace Framewatch.Calibration;

/// <summary>
/// A labelled clip, reduced to the strictest thresholds at which it raises its alarm. A mean would not do: the profile
/// is applied with hold times, to faults that fill only part of a clip.
/// </summary>
/// <param name="Label">The clip and its label.</param>
/// <param name="High">The highest value that it holds, for a kind where high is bad; null if it has none.</param>
/// <param name="Low">The lowest value that it holds, for a kind where low is bad.</param>
public sealed record MeasuredClip(Label Label, double? High, double? Low)
{
    public static MeasuredClip Of(Label label, AlarmRule rule, IReadOnlyList<FrameResult> frames)
    {
        var kind = label.Kind;

        // Alone, so that no other fault explains this one away.
        List<FrameResult> alone =
            [.. frames.Select(
                frame => new FrameResult(frame.Number, frame.Time, frame.Duration) { [kind.Name] = frame[kind.Name] })];
        List<double> rising = [.. frames.Select(frame => frame[kind.Name]).OfType<double>().Order()];
        rule = rule with { Enabled = true, YellowBelow = null, RedBelow = null };
        bool RaisesAbove(double threshold) => Raises(kind, rule with { Yellow = threshold, Red = double.MaxValue }, alone);
        bool RaisesBelow(double threshold) => Raises(
            kind,
            kind.Direction == Direction.Below
                ? rule with { Yellow = threshold, Red = double.MinValue }
                : rule with { YellowBelow = threshold, Yellow = double.MaxValue, Red = double.MaxValue },
            alone);
        return new MeasuredClip(
            label,
            kind.Direction == Direction.Below ? null : LastRaising(rising, RaisesAbove),
            kind.Direction == Direction.Above ? null : LastRaising([.. Enumerable.Reverse(rising)], RaisesBelow));
    }

    /// <summary>Whether the rule would call the clip bad.</summary>
    public bool IsFlaggedBy(AlarmRule rule) =>
        High >= rule.Yellow || Low <= (Label.Kind.Direction == Direction.Below ? rule.Yellow : rule.YellowBelow);

    /// <summary>The last value that raises. A clip too short to raise at all, such as a photograph, gives its median.</summary>
    private static double? LastRaising(List<double> values, Func<double, bool> raises)
    {
        if (values.Count == 0 || !raises(values[0]))
        {
            return values.Count == 0 ? null : values[values.Count / 2];
        }

        // Bisection: the value at one index raises the alarm, and that at the other does not.
        var raising = 0;
        var quiet = values.Count;
        while (quiet - raising > 1)
        {
            var middle = (raising + quiet) / 2;
            if (raises(values[middle]))
            {
                raising = middle;
            }
            else
            {
                quiet = middle;
            }
        }

        return values[raising];
    }

    private static bool Raises(AlarmKind kind, AlarmRule rule, List<FrameResult> frames)
    {
        var tracker = new AlarmTracker(new Profile { Rules = Profile.Default.Rules.Add(kind.Name, rule) });
        return frames.Exists(frame => tracker.Observe(frame).Changes.Count > 0);
    }
}
