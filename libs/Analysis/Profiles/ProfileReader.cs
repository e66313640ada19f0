using Framewatch.Settings;

namespace Framewatch.Analysis;

/// <summary>
/// Reads profiles from YAML, as docs/profiles.md describes. Every method throws <see cref="SettingsException"/>.
/// </summary>
public static class ProfileReader
{
    public const int MaxMaskName = 64;

    private static readonly TimeSpan LongestHold = TimeSpan.FromDays(1);

    public static ProfileSet Load(string path) => UserFile.Read(path, Parse);

    /// <summary>A whole file, with its <c>channels</c>.</summary>
    public static ProfileSet Parse(string yaml) => YamlSettings.Read(yaml, file =>
    {
        var set = new ProfileSet(Read(file, Profile.Default));
        return set with
        {
            Channels = set.Channels.AddRange(
                file.Child("channels").Named()
                    .Select(channel => KeyValuePair.Create(channel.Name, Read(channel.Section, set.Shared)))),
        };
    });

    /// <summary>One profile, with no <c>channels</c>. What the text leaves out is inherited.</summary>
    public static Profile Parse(string yaml, Profile inherited) => YamlSettings.Read(yaml, file => Read(file, inherited));

    /// <summary>What a file that held this profile would be refused for; empty if it is sound. Throws nothing.</summary>
    public static IReadOnlyList<string> Check(Profile profile)
    {
        List<string> problems =
        [
            .. profile.Rules.Keys.Where(name => AlarmKinds.Find(name) is null).Select(name =>
                $"there is no alarm {Spelling.Quote(name)}; {Spelling.Suggest(name, AlarmKinds.All.Select(kind => kind.Name))}"),
        ];
        try
        {
            Parse(ProfileWriter.Write(profile, Profile.Default), Profile.Default);
        }
        catch (SettingsException exception)
        {
            problems.AddRange(exception.Problems.Select(problem => problem.Message));
        }

        return problems;
    }

    private static Profile Read(Section section, Profile inherited)
    {
        var (alarms, rules) = (section.Child("alarms"), inherited.Rules);
        foreach (var kind in AlarmKinds.All.Where(kind => alarms.Has(kind.Name)))
        {
            var rule = inherited.RuleFor(kind);
            rule = alarms.HasValue(kind.Name)
                ? rule with { Enabled = alarms.Flag(kind.Name) ?? rule.Enabled }
                : ReadRule(alarms.Child(kind.Name), kind, rule);
            rules = rule == kind.Default ? rules.Remove(kind.Name) : rules.SetItem(kind.Name, rule);
        }

        return inherited with
        {
            Rules = rules,
            Masks = section.Has("masks") ? [.. section.Items("masks", Profile.MaxMasks).Select(ReadMask)] : inherited.Masks,
            RequireSound = section.Flag("require_sound") ?? inherited.RequireSound,
            Context = section.Flag("context") ?? inherited.Context,
            Plms = ReadPlms(section.Child("plms"), inherited.Plms),
        };
    }

    private static AlarmRule ReadRule(Section section, AlarmKind kind, AlarmRule inherited)
    {
        var rule = inherited with
        {
            Enabled = section.Flag("enabled") ?? inherited.Enabled,
            Yellow = section.Number("yellow") ?? inherited.Yellow,
            Red = section.Number("red") ?? inherited.Red,
            YellowHold = section.Duration("yellow_hold", max: LongestHold) ?? inherited.YellowHold,
            RedHold = section.Duration("red_hold", max: LongestHold) ?? inherited.RedHold,
            Clear = section.Duration("clear", max: LongestHold) ?? inherited.Clear,
            Hysteresis = section.Share("hysteresis") ?? inherited.Hysteresis,
            Context = section.Flag("context") ?? inherited.Context,
        };
        (string, double?) yellow = ("yellow", rule.Yellow), red = ("red", rule.Red);
        if (kind.Direction == Direction.Below)
        {
            CheckOrder(section, red, yellow, "a lower value is worse");
        }
        else
        {
            CheckOrder(section, yellow, red, "a higher value is worse");
        }

        if (kind.Direction == Direction.Outside)
        {
            rule = rule with
            {
                YellowBelow = section.Number("yellow_below") ?? inherited.YellowBelow,
                RedBelow = section.Number("red_below") ?? inherited.RedBelow,
            };
            CheckOrder(
                section, ("red_below", rule.RedBelow), ("yellow_below", rule.YellowBelow), "on that side a lower value is worse");
            CheckOrder(section, ("yellow_below", rule.YellowBelow), yellow, "good values lie between them");
        }

        // Red needs no yellow before it, so a longer yellow hold alone would not delay the alarm as its author expects.
        if (rule.YellowHold > rule.RedHold && section.Has("yellow_hold") && !section.Has("red_hold"))
        {
            rule = rule with { RedHold = rule.YellowHold };
        }

        return rule;
    }

    private static PlmsLimits ReadPlms(Section section, PlmsLimits inherited)
    {
        var limits = new PlmsLimits(
            section.Number("frame_threshold", min: 0) ?? inherited.FrameThreshold,
            section.Number("yellow", min: 0) ?? inherited.Yellow,
            section.Number("red", min: 0) ?? inherited.Red);
        CheckOrder(section, ("yellow", limits.Yellow), ("red", limits.Red), "a higher value is worse");
        return limits;
    }

    private static Mask ReadMask(Section section, int index)
    {
        // A little over, so that 0.7 + 0.3 fits whatever their rounding.
        const double Edge = 1.000_001;
        section.Require("x", "y", "width", "height");
        var name = section.Text("name") ?? $"mask {index + 1}";
        if (name.Length > MaxMaskName)
        {
            section.Reject("name", $"is longer than {MaxMaskName} characters; shorten it");
        }

        (double Start, double Size) Side(string startKey, string sizeKey)
        {
            var (start, size) = (section.Share(startKey), section.Share(sizeKey));
            if (size == 0 || start + size > Edge)
            {
                section.Reject(
                    sizeKey,
                    size == 0 ? "must be above 0" : $"reaches outside the picture; {startKey} + {sizeKey} must be at most 1");
            }

            return (start ?? 0, size ?? 0);
        }

        var (across, down) = (Side("x", "width"), Side("y", "height"));
        return new Mask(name, across.Start, down.Start, across.Size, down.Size);
    }

    private static void CheckOrder(Section section, (string Key, double? Value) low, (string Key, double? Value) high, string why)
    {
        if (low.Value > high.Value && (section.Has(low.Key) || section.Has(high.Key)))
        {
            var (blamed, other, side) = section.Has(high.Key) ? (high, low, "below") : (low, high, "above");
            section.Reject(
                blamed.Key,
                $"is {UserValue.Format(blamed.Value!.Value)}, {side} {other.Key} ({UserValue.Format(other.Value!.Value)}), "
                + $"but {why}; "
                + (section.Has(other.Key) ? "swap them or change one" : $"set {other.Key} too"));
        }
    }
}
