namespace Framewatch.Analysis;

/// <summary>When an alarm of one kind is raised and cleared. A value that equals a threshold is past it.</summary>
public sealed record AlarmRule(double Yellow, double Red)
{
    public bool Enabled { get; init; } = true;

    /// <summary>The low thresholds of a kind whose direction is <see cref="Direction.Outside"/>.</summary>
    public double? YellowBelow { get; init; }

    public double? RedBelow { get; init; }

    /// <summary>How long the value must be past yellow before the alarm is raised.</summary>
    public TimeSpan YellowHold { get; init; } = TimeSpan.FromSeconds(0.8);

    /// <summary>How long the value must be past red before the alarm turns red.</summary>
    public TimeSpan RedHold { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How long the value must be good before the alarm ends.</summary>
    public TimeSpan Clear { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Once raised, a value within this share of the yellow threshold still counts as bad.</summary>
    public double Hysteresis { get; init; } = 0.05;

    /// <summary>
    /// Whether the programme may explain a fault of this kind. Null means yes, unless a threshold or a hold is not the
    /// default: those are obeyed as written.
    /// </summary>
    public bool? Context { get; init; }
}
