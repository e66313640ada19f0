using System.Text;
using System.Text.Json;
using Framewatch.Analysis;
using Framewatch.Calibration;

namespace Framewatch.Cli;

internal static class CalibrationReport
{
    /// <summary>With fewer, one clip moves the accuracy by over five points.</summary>
    private const int FewClips = 20;

    public static string Text(IEnumerable<CalibratedRule> results)
    {
        var text = new StringBuilder();
        void Line(string line) => text.Append(Terminal.Plain(line)).Append('\n');
        foreach (var result in results)
        {
            Line($"{result.Kind.Name}: threshold {Thresholds(result.Rule)} (was {Thresholds(result.Before)})");
            Line($"  training accuracy      {Accuracy(result.Rule, result.Training)}");
            Line($"  verification accuracy  {Accuracy(result.Rule, result.Verification)}");
            Line($"  with the old threshold {Accuracy(result.Before, result.Verification)}");
            foreach (var clip in result.Clips.Where(clip => clip.IsFlaggedBy(result.Rule) != clip.Label.Bad))
            {
                var values = (clip.High ?? clip.Low) is null
                    ? "no value"
                    : string.Join(" to ", new[] { clip.Low, clip.High }.OfType<double>());
                Line($"  {(clip.Label.Bad ? "missed" : "false alarm")}: {clip.Label.Clip} ({values}, {Half(clip)})");
            }

            if (!result.BeatsGuessing)
            {
                Line("  Warning: no better than guessing on the verification half. Check the labels and the kind.");
            }
            else if (result.Verification.Count < FewClips)
            {
                Line($"  With under {FewClips} verification clips, the accuracy is only a rough guide.");
            }
        }

        return text.ToString();
    }

    /// <summary>Where the profile's values came from, for whoever opens it later.</summary>
    public static string Comment(IEnumerable<CalibratedRule> results) => string.Concat(results.Select(result =>
        $"# {result.Kind.Name}: calibrated on {result.Training.Count} clips; "
        + $"verification accuracy {Accuracy(result.Rule, result.Verification)}\n"));

    public static string Json(IEnumerable<CalibratedRule> results, string profile)
    {
        static object Score(AlarmRule rule, IReadOnlyList<MeasuredClip> clips) => new
        {
            clips = clips.Count,
            accuracy = Math.Round((double)CalibratedRule.Matches(rule, clips) / clips.Count, FrameResult.Decimals),
        };

        var kinds = results.Select(result => new
        {
            kind = result.Kind.Name,
            threshold = result.Rule.Yellow,
            threshold_below = result.Rule.YellowBelow,
            training = Score(result.Rule, result.Training),
            verification = Score(result.Rule, result.Verification),
            verification_before = Score(result.Before, result.Verification),
            beats_guessing = result.BeatsGuessing,
            clips = result.Clips.Select(clip => new
            {
                clip = clip.Label.Clip,
                half = Half(clip),
                bad = clip.Label.Bad,
                flagged = clip.IsFlaggedBy(result.Rule),
                high = clip.High,
                low = clip.Low,
            }),
        });
        return JsonSerializer.Serialize(new { kinds, profile }) + '\n';
    }

    private static string Half(MeasuredClip clip) => clip.Label.Trains == true ? "training" : "verification";

    private static string Thresholds(AlarmRule rule) =>
        rule.YellowBelow is { } low ? $"{low} and {rule.Yellow}" : $"{rule.Yellow}";

    private static string Accuracy(AlarmRule rule, IReadOnlyList<MeasuredClip> clips)
    {
        var matches = CalibratedRule.Matches(rule, clips);
        return $"{(double)matches / clips.Count:F2} ({matches} of {clips.Count})";
    }
}
