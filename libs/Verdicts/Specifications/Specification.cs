namespace Framewatch.Testing;

/// <summary>What a box must do to pass. A limit that is null is not checked, and a value that equals its limit passes.</summary>
public sealed record Specification
{
    /// <summary>With no specification, any red alarm fails.</summary>
    internal static Specification NoRedAlarm { get; } = new() { Alarms = [new AlarmLimits(AlarmLimits.Any, Red: 0)] };

    /// <summary>The longest delay between a box and its reference that is looked for.</summary>
    public TimeSpan MaxDelay => Reference.MaxDelay;

    /// <summary>False if it only says how to compare with a reference.</summary>
    public bool HasLimits =>
        Plms != new PlmsBounds() || Segments != new Shares() || Metrics.Count > 0 || Alarms.Count > 0
        || UnderErrors != new ErrorBehaviour();

    /// <summary>It has a <c>reference</c> section.</summary>
    internal bool NeedsReference { get; init; }

    internal PlmsBounds Plms { get; init; } = new();

    /// <summary>By the colour that alarms gave them.</summary>
    internal Shares Segments { get; init; }

    internal IReadOnlyList<MetricLimits> Metrics { get; init; } = [];

    internal IReadOnlyList<AlarmLimits> Alarms { get; init; } = [];

    internal ErrorBehaviour UnderErrors { get; init; } = new();

    internal ReferenceMargins Reference { get; init; } = new();
}

/// <summary>The largest shares of segments that may be yellow or worse, and red.</summary>
internal readonly record struct Shares(double? Yellow = null, double? Red = null);

internal sealed record PlmsBounds(double? Max = null, double? MeanMax = null, Shares Semaphore = default);

internal sealed record MetricLimits(string Metric, double? Min, double? Max, double? MeanMin, double? MeanMax);

internal sealed record AlarmLimits(
    string Kind, int? Count = null, int? Red = null, TimeSpan? Longest = null, TimeSpan? Total = null)
{
    public const string Any = "any";
}

/// <summary>
/// What Milosavljevic and Zlokolica expect of a receiver under heavy errors: it shows black or a frozen picture, not a
/// broken one, until it can play again.
/// </summary>
/// <param name="Broken">For how long in all a broken picture may show.</param>
/// <param name="Recovery">How soon after the errors the picture must be stable.</param>
/// <param name="ErrorsEnd">How far into the run they end, where no mark says so.</param>
internal sealed record ErrorBehaviour(TimeSpan? Broken = null, TimeSpan? Recovery = null, TimeSpan? ErrorsEnd = null);

internal sealed record ReferenceMargins
{
    /// <summary>By what share the box's damage may exceed the reference's where both show some; null for the default.</summary>
    public double? Margin { get; init; }

    /// <summary>For how long in all the box may be worse in each respect.</summary>
    public TimeSpan Grace { get; init; } = TimeSpan.FromSeconds(1);

    public TimeSpan MaxDelay { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Kinds of alarm that are not compared.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>By how much the mean of each of these metrics may differ from the reference's for the worse.</summary>
    public IReadOnlyList<(string Metric, double Margin)> Metrics { get; init; } = [];
}
