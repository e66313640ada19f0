using System.Collections.Immutable;

namespace Framewatch.Analysis;

/// <summary>How one channel is measured and judged. What it does not set keeps its built-in default.</summary>
public sealed record Profile
{
    public const int MaxMasks = 32;

    public static Profile Default { get; } = new();

    /// <summary>The rules that differ from the defaults, by the name of their kind.</summary>
    public ImmutableDictionary<string, AlarmRule> Rules { get; init; } = ImmutableDictionary<string, AlarmRule>.Empty;

    /// <summary>Regions that the picture detectors leave out, such as a clock, a ticker or a logo.</summary>
    public ImmutableArray<Mask> Masks { get; init; } = [];

    /// <summary>Whether a source with no sound track raises <c>no_audio</c>.</summary>
    public bool RequireSound { get; init; }

    /// <summary>Whether the rules read the scene. Without it, every threshold that is passed for its hold is an alarm.</summary>
    public bool Context { get; init; } = true;

    public PlmsLimits Plms { get; init; } = new();

    public AlarmRule RuleFor(AlarmKind kind) => Rules.TryGetValue(kind.Name, out var rule) ? rule : kind.Default;

    /// <summary>Without context the rules are those of 0.3.0, which had no alarm on the format.</summary>
    internal bool Raises(AlarmKind kind) =>
        RuleFor(kind).Enabled && (Context || !ReferenceEquals(kind, AlarmKinds.UnstableFormat));

    /// <summary>Whether a fault of this kind becomes a note when the programme explains it.</summary>
    public bool ReadsScene(AlarmKind kind)
    {
        var rule = RuleFor(kind);
        return Context && (rule.Context ?? Limits(rule) == Limits(kind.Default));

        static (double, double, double?, double?, TimeSpan, TimeSpan) Limits(AlarmRule rule) =>
            (rule.Yellow, rule.Red, rule.YellowBelow, rule.RedBelow, rule.YellowHold, rule.RedHold);
    }
}

/// <summary>A rectangle in shares (0 to 1) of the whole picture's width and height, so that it suits any size.</summary>
public sealed record Mask(string Name, double X, double Y, double Width, double Height);

/// <summary>The packet-loss paper's semaphore.</summary>
/// <param name="FrameThreshold">T_A: only frames whose PLM is above it count towards PLMS.</param>
/// <param name="Yellow">The PLMS from which errors are questionable.</param>
/// <param name="Red">The PLMS from which errors are certain.</param>
public sealed record PlmsLimits(double FrameThreshold = 100, double Yellow = 2000, double Red = 10_000);
