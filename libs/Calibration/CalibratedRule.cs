using Framewatch.Analysis;
using Framewatch.Settings;

namespace Framewatch.Calibration;

/// <summary>
/// One kind's thresholds, by section 6.1 of Leszczuk et al.: every value in the training half is a candidate, the most
/// accurate wins, and the lowest wins a tie.
/// </summary>
public sealed record CalibratedRule(AlarmKind Kind, AlarmRule Before, AlarmRule Rule, IReadOnlyList<MeasuredClip> Clips)
{
    public IReadOnlyList<MeasuredClip> Training => [.. Clips.Where(clip => clip.Label.Trains == true)];

    public IReadOnlyList<MeasuredClip> Verification => [.. Clips.Where(clip => clip.Label.Trains == false)];

    /// <summary>Whether the threshold does better on unseen clips than always giving their commoner label.</summary>
    public bool BeatsGuessing =>
        Matches(Rule, Verification) > Verification.CountBy(clip => clip.Label.Bad).Max(count => count.Value);

    /// <exception cref="SettingsException">No training clip has a value.</exception>
    public static CalibratedRule Fit(AlarmKind kind, AlarmRule before, IReadOnlyList<MeasuredClip> clips)
    {
        var start = new CalibratedRule(kind, before, before, clips);
        var training = start.Training;
        if (training.All(clip => (clip.High ?? clip.Low) is null))
        {
            throw new SettingsException(null, $"{kind.Name} cannot be measured on any of its training clips");
        }

        return start with
        {
            Rule = kind.Direction switch
            {
                Direction.Above => Best(training, clip => clip.High, value => WithHigh(before, value)),
                Direction.Below => Best(
                    training,
                    clip => clip.Low,
                    value => before with { Yellow = value, Red = Red(before.Yellow, before.Red, value, -1) }),
                _ => BestPair(training, before),
            },
        };
    }

    /// <summary>The numerator of the paper's equation 1.</summary>
    public static int Matches(AlarmRule rule, IEnumerable<MeasuredClip> clips) =>
        clips.Count(clip => clip.IsFlaggedBy(rule) == clip.Label.Bad);

    private static AlarmRule Best(
        IReadOnlyList<MeasuredClip> clips, Func<MeasuredClip, double?> valueOf, Func<double, AlarmRule> ruleFor) =>
        clips.Select(valueOf).OfType<double>().Order().Select(ruleFor).MaxBy(rule => Matches(rule, clips))!;

    /// <summary>
    /// Each side is fitted to the good clips and the bad ones that lie on it. A side with no bad clip stays as it was.
    /// </summary>
    private static AlarmRule BestPair(IReadOnlyList<MeasuredClip> clips, AlarmRule before)
    {
        var (rule, oldLow) = (before, before.YellowBelow ?? before.Yellow);
        var bad = clips.Where(clip => clip is { Label.Bad: true, High: not null })
            .ToLookup(clip => clip.High + clip.Low >= oldLow + before.Yellow);
        var good = clips.Where(clip => !clip.Label.Bad).ToList();
        if (bad[true].Any())
        {
            rule = Best(
                [.. good.Concat(bad[true]).Select(clip => clip with { Low = null })],
                clip => clip.High,
                value => WithHigh(before, value));
        }

        if (bad[false].Any())
        {
            var high = rule;
            rule = Best(
                [.. good.Concat(bad[false]).Select(clip => clip with { High = null })],
                clip => clip.Low,
                value => high with
                {
                    YellowBelow = value,
                    RedBelow = before.RedBelow is { } red ? Red(oldLow, red, value, -1) : null,
                });
        }

        return rule.YellowBelow > rule.Yellow
            ? throw new SettingsException(
                null, $"the labels for {clips[0].Label.Kind.Name} leave no range of good values; check them")
            : rule;
    }

    private static AlarmRule WithHigh(AlarmRule rule, double yellow) =>
        rule with { Yellow = yellow, Red = Red(rule.Yellow, rule.Red, yellow, 1) };

    /// <summary>
    /// Labels say nothing about red. It stays unless yellow reaches it or was equal to it, and then keeps its distance.
    /// </summary>
    private static double Red(double oldYellow, double oldRed, double yellow, int worse) =>
        oldRed != oldYellow && worse * (oldRed - yellow) > 0
            ? oldRed
            : Math.Round(yellow + oldRed - oldYellow, FrameResult.Decimals);
}
