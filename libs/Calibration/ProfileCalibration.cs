using Framewatch.Analysis;

namespace Framewatch.Calibration;

/// <summary>Goes from measured clips to a profile with new thresholds.</summary>
public static class ProfileCalibration
{
    /// <summary>A rule for each kind that the clips are labelled for, in the order of the kinds' names.</summary>
    public static List<CalibratedRule> Fit(IEnumerable<MeasuredClip> clips, Profile start) =>
    [
        .. clips.GroupBy(clip => clip.Label.Kind).OrderBy(kind => kind.Key.Name, StringComparer.Ordinal)
            .Select(kind => CalibratedRule.Fit(kind.Key, start.RuleFor(kind.Key), [.. kind])),
    ];

    /// <summary>Channels follow the new thresholds, unless they had thresholds of their own.</summary>
    public static ProfileSet Apply(IReadOnlyList<CalibratedRule> results, ProfileSet start) => new(Apply(results, start.Shared))
    {
        Channels = start.Channels.SetItems(
            start.Channels.Select(channel => KeyValuePair.Create(channel.Key, Apply(results, channel.Value)))),
    };

    private static Profile Apply(IReadOnlyList<CalibratedRule> results, Profile profile) => profile with
    {
        Rules = profile.Rules.SetItems(results
            .Where(result => Thresholds(profile.RuleFor(result.Kind)) == Thresholds(result.Before))
            .Select(result => KeyValuePair.Create(result.Kind.Name, profile.RuleFor(result.Kind) with
            {
                Yellow = result.Rule.Yellow,
                Red = result.Rule.Red,
                YellowBelow = result.Rule.YellowBelow,
                RedBelow = result.Rule.RedBelow,

                // A threshold of a profile's own would otherwise stop the kind from reading the scene.
                Context = profile.ReadsScene(result.Kind) ? true : profile.RuleFor(result.Kind).Context,
            }))),
    };

    private static (double, double, double?, double?) Thresholds(AlarmRule rule) =>
        (rule.Yellow, rule.Red, rule.YellowBelow, rule.RedBelow);
}
