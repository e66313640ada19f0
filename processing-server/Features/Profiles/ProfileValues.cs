using System.Text.Json.Serialization;

namespace Framewatch.Server.Features;

/// <summary>One layer of a profile, as the API and the database hold it. What is null is inherited.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record ProfileValues
{
    public IReadOnlyDictionary<string, RuleValues>? Alarms { get; init; }

    /// <summary>Replaces the inherited masks.</summary>
    public IReadOnlyList<Mask>? Masks { get; init; }

    public bool? RequireSound { get; init; }

    /// <inheritdoc cref="Profile.Context"/>
    public bool? Context { get; init; }

    public PlmsValues? Plms { get; init; }

    /// <summary>
    /// The layer that turns <paramref name="inherited"/> into the profile; with nothing inherited, every value.
    /// </summary>
    public static ProfileValues Of(Profile profile, Profile? inherited = null) => new ProfileValues
    {
        Alarms = AlarmKinds.All.ToDictionary(
            kind => kind.Name, kind => RuleValues.Of(profile.RuleFor(kind), inherited?.RuleFor(kind))),
        Masks = inherited is not null && profile.Masks.SequenceEqual(inherited.Masks) ? null : profile.Masks,
        RequireSound = Changed<bool>(profile.RequireSound, inherited?.RequireSound),
        Context = Changed<bool>(profile.Context, inherited?.Context),
        Plms = new PlmsValues
        {
            FrameThreshold = Changed<double>(profile.Plms.FrameThreshold, inherited?.Plms.FrameThreshold),
            Yellow = Changed<double>(profile.Plms.Yellow, inherited?.Plms.Yellow),
            Red = Changed<double>(profile.Plms.Red, inherited?.Plms.Red),
        },
    }.Tidy();

    public static T? Changed<T>(T? value, T? inherited)
        where T : struct => Nullable.Equals(value, inherited) ? null : value;

    /// <summary>In one order and with no empty parts, so that equal layers are stored alike.</summary>
    public ProfileValues Tidy()
    {
        var rules = (Alarms?.AsEnumerable() ?? [])
            .Where(rule => rule.Value is not null && rule.Value != new RuleValues())
            .OrderBy(rule => rule.Key, StringComparer.Ordinal)
            .ToDictionary();
        return this with { Alarms = rules.Count > 0 ? rules : null, Plms = Plms == new PlmsValues() ? null : Plms };
    }

    /// <summary>Skips kinds that this release does not know, so that what was stored always opens.</summary>
    public Profile ApplyTo(Profile inherited) => inherited with
    {
        Rules = inherited.Rules.SetItems(
            from kind in AlarmKinds.All
            let values = Alarms?.GetValueOrDefault(kind.Name)
            where values is not null
            select KeyValuePair.Create(kind.Name, values.ApplyTo(inherited.RuleFor(kind)))),
        Masks = Masks is null ? inherited.Masks : [.. Masks],
        RequireSound = RequireSound ?? inherited.RequireSound,
        Context = Context ?? inherited.Context,
        Plms = new PlmsLimits(
            Plms?.FrameThreshold ?? inherited.Plms.FrameThreshold,
            Plms?.Yellow ?? inherited.Plms.Yellow,
            Plms?.Red ?? inherited.Plms.Red),
    };
}

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record PlmsValues
{
    public double? FrameThreshold { get; init; }

    public double? Yellow { get; init; }

    public double? Red { get; init; }
}

/// <summary>An <see cref="AlarmRule"/> with its times in seconds.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record RuleValues
{
    public bool? Enabled { get; init; }

    public double? Yellow { get; init; }

    public double? Red { get; init; }

    public double? YellowBelow { get; init; }

    public double? RedBelow { get; init; }

    public double? YellowHoldS { get; init; }

    public double? RedHoldS { get; init; }

    public double? ClearS { get; init; }

    public double? Hysteresis { get; init; }

    /// <inheritdoc cref="AlarmRule.Context"/>
    public bool? Context { get; init; }

    public static RuleValues Of(AlarmRule rule, AlarmRule? inherited)
    {
        double? Changed(Func<AlarmRule, double?> value) =>
            ProfileValues.Changed(value(rule), inherited is null ? null : value(inherited));
        return new RuleValues
        {
            Enabled = ProfileValues.Changed<bool>(rule.Enabled, inherited?.Enabled),
            Yellow = Changed(from => from.Yellow),
            Red = Changed(from => from.Red),
            YellowBelow = Changed(from => from.YellowBelow),
            RedBelow = Changed(from => from.RedBelow),
            YellowHoldS = Changed(from => from.YellowHold.TotalSeconds),
            RedHoldS = rule.YellowHold > rule.RedHold ? rule.RedHold.TotalSeconds : Changed(from => from.RedHold.TotalSeconds),
            ClearS = Changed(from => from.Clear.TotalSeconds),
            Hysteresis = Changed(from => from.Hysteresis),
            Context = ProfileValues.Changed(rule.Context, inherited?.Context),
        };
    }

    public AlarmRule ApplyTo(AlarmRule inherited) => inherited with
    {
        Enabled = Enabled ?? inherited.Enabled,
        Yellow = Yellow ?? inherited.Yellow,
        Red = Red ?? inherited.Red,
        YellowBelow = YellowBelow ?? inherited.YellowBelow,
        RedBelow = RedBelow ?? inherited.RedBelow,
        YellowHold = Seconds(YellowHoldS) ?? inherited.YellowHold,

        // As in a profile file: red needs no yellow before it, so a longer yellow hold alone would delay nothing.
        RedHold = Seconds(RedHoldS)
            ?? (Seconds(YellowHoldS) is { } yellow && yellow > inherited.RedHold ? yellow : inherited.RedHold),
        Clear = Seconds(ClearS) ?? inherited.Clear,
        Hysteresis = Hysteresis ?? inherited.Hysteresis,
        Context = Context ?? inherited.Context,
    };

    // The clamp only keeps the conversion from overflowing; the profile's check refuses far less.
    private static TimeSpan? Seconds(double? seconds) =>
        seconds is { } value ? new TimeSpan((long)Math.Round(Math.Clamp(value, -1e8, 1e8) * TimeSpan.TicksPerSecond)) : null;
}
