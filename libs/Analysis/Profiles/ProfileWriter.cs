using Framewatch.Settings;

namespace Framewatch.Analysis;

/// <summary>Writes YAML that <see cref="ProfileReader"/> reads back the same.</summary>
public static class ProfileWriter
{
    private const int CommentWidth = 110;

    /// <summary>
    /// Only what differs from the inherited profile, so that the rest keeps following it. Empty if nothing does.
    /// </summary>
    public static string Write(Profile profile, Profile inherited) => Text(Lines(profile, inherited));

    /// <summary>Only what differs from the built-in defaults.</summary>
    public static string Write(ProfileSet set) => Text([.. Lines(set.Shared, Profile.Default), .. Channels(set)]);

    /// <summary>Every setting with its value and what it means, and then what each channel changes.</summary>
    public static string WriteCommented(ProfileSet set) => Text(
    [
        .. Comment("A Framewatch profile. Keep the lines that you change: whatever is left out has its built-in default."),
        .. Comment("An alarm is raised when its value has been past 'yellow' for 'yellow_hold', turns red when it has been past "
            + "'red' for 'red_hold', and ends when it has been good for 'clear'. While it is raised, a value within the share "
            + "'hysteresis' of 'yellow' still counts as bad."),
        "",
        .. Lines(set.Shared, inherited: null),
        "",
        .. Comment("Any of the settings above, for single channels."),
        .. set.Channels.IsEmpty ? ["# channels:", "#   lobby:", "#     alarms:", "#       freeze: off"] : Channels(set),
    ]);

    /// <summary>With nothing inherited, every value is written, under its comment.</summary>
    private static List<string> Lines(Profile profile, Profile? inherited)
    {
        string[] Explain(string text) => inherited is null ? ["", .. Comment(text)] : [];
        var alarms = AlarmKinds.All.SelectMany(kind => (string[])
        [
            .. Explain(Describe(kind)),
            .. Under(kind.Name, RuleLines(profile.RuleFor(kind), inherited?.RuleFor(kind))),
        ]);
        return
        [
            .. Under("alarms", alarms.SkipWhile(line => line == "")),
            .. Explain("Whether what the programme explains, such as a still after a cut, is a note and no alarm. A kind whose "
                + "threshold or hold you change is raised just as you wrote it, unless you also give it 'context: true'."),
            .. Changed(profile, inherited, from => [("context", Format(from.Context))]),
            .. Explain("Whether a source with no sound track raises no_audio."),
            .. Changed(profile, inherited, from => [("require_sound", Format(from.RequireSound))]),
            .. Explain(
                "The colour of a 50-frame segment by its PLMS, which counts the frames whose plm is above 'frame_threshold'."),
            .. Under("plms", Changed(profile.Plms, inherited?.Plms, Values)),
            .. Explain("Regions that the picture detectors leave out, in shares of the picture's width and height, such as "
                + "[{ name: clock, x: 0.85, y: 0.05, width: 0.1, height: 0.08 }]"),
            .. inherited is not null && profile.Masks.SequenceEqual(inherited.Masks) ? []
                : profile.Masks.IsEmpty ? ["masks: []"]
                : Under("masks", profile.Masks.Select(Format)),
        ];
    }

    private static IEnumerable<string> RuleLines(AlarmRule rule, AlarmRule? inherited)
    {
        // Left out, a shorter red hold would be read as following the yellow one.
        var pinned = rule.YellowHold > rule.RedHold && rule.YellowHold != inherited?.YellowHold;
        return Changed(
            rule, pinned && inherited is not null ? inherited with { RedHold = TimeSpan.MinValue } : inherited, Values);
    }

    private static string[] Channels(ProfileSet set) => Under(
        "channels",
        set.Channels.OrderBy(channel => channel.Key, StringComparer.Ordinal)
            .SelectMany(channel => Under(YamlSettings.Quote(channel.Key), Lines(channel.Value, set.Shared))));

    private static (string, string?)[] Values(AlarmRule rule) =>
    [
        ("enabled", Format(rule.Enabled)),
        ("yellow", Format(rule.Yellow)),
        ("red", Format(rule.Red)),
        ("yellow_below", Format(rule.YellowBelow)),
        ("red_below", Format(rule.RedBelow)),
        ("yellow_hold", UserValue.Format(rule.YellowHold)),
        ("red_hold", UserValue.Format(rule.RedHold)),
        ("clear", UserValue.Format(rule.Clear)),
        ("hysteresis", Format(rule.Hysteresis)),
        ("context", rule.Context is { } context ? Format(context) : null),
    ];

    private static (string, string?)[] Values(PlmsLimits limits) =>
        [("frame_threshold", Format(limits.FrameThreshold)), ("yellow", Format(limits.Yellow)), ("red", Format(limits.Red))];

    private static string Describe(AlarmKind kind)
    {
        var worse = kind.Direction switch
        {
            Direction.Above => "Higher is worse.",
            Direction.Below => "Lower is worse.",
            _ => "Good values lie between 'yellow_below' and 'yellow'.",
        };
        return $"{kind.Title}. {kind.Help} {worse} Likely origin: {kind.Origin.ToString().ToLowerInvariant()}.";
    }

    private static IEnumerable<string> Changed<T>(T settings, T? inherited, Func<T, (string Key, string? Value)[]> values)
        where T : class =>
        values(settings).Except(inherited is null ? [] : values(inherited))
            .Where(entry => entry.Value is not null)
            .Select(entry => $"{entry.Key}: {entry.Value}");

    /// <summary>The lines, indented under a key; nothing if there are none.</summary>
    private static string[] Under(string key, IEnumerable<string> lines) =>
        lines.Select(line => line == "" ? "" : $"  {line}").ToArray() is [_, ..] indented ? [$"{key}:", .. indented] : [];

    private static IEnumerable<string> Comment(string text)
    {
        var line = "#";
        foreach (var word in text.Split(' '))
        {
            if (line.Length + word.Length >= CommentWidth)
            {
                yield return line;
                line = "#";
            }

            line += $" {word}";
        }

        yield return line;
    }

    private static string Format(bool flag) => flag ? "true" : "false";

    private static string? Format(double? number) => number is { } value ? UserValue.Format(value) : null;

    private static string Format(Mask mask) =>
        $"- {{ name: {YamlSettings.Quote(mask.Name)}, x: {Format(mask.X)}, y: {Format(mask.Y)}, "
        + $"width: {Format(mask.Width)}, height: {Format(mask.Height)} }}";

    private static string Text(IEnumerable<string> lines) => string.Concat(lines.Select(line => $"{line}\n"));
}
