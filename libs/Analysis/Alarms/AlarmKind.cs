namespace Framewatch.Analysis;

/// <summary>The colour of a frame, a segment or a channel. Later members are worse; an alarm is yellow or red.</summary>
public enum Health
{
    Green,

    /// <summary>Not measured, or not in full.</summary>
    Unknown,
    Yellow,
    Red,
}

/// <summary>Where a fault arises, in the four classes of Leszczuk et al..</summary>
public enum Origin
{
    Capturing,
    Processing,
    Transmission,
    Display,
}

/// <summary>The side of its thresholds on which a value is bad.</summary>
public enum Direction
{
    Above,
    Below,

    /// <summary>
    /// Above the thresholds, or below <see cref="AlarmRule.YellowBelow"/> and <see cref="AlarmRule.RedBelow"/>.
    /// </summary>
    Outside,
}

/// <summary>A fault that can be raised, with its built-in rule.</summary>
/// <param name="Name">Also the name of the metric that it watches, if it has one.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Origin">The likely origin.</param>
/// <param name="Default">The rule that holds where a profile says nothing.</param>
public sealed record AlarmKind(string Name, string Title, Origin Origin, AlarmRule Default)
{
    public Direction Direction { get; init; }

    /// <summary>Kinds with the same cause describe one event from several sides, and are shown as one.</summary>
    public string Cause { get; init; } = Name;

    /// <summary>Kinds whose fault, on the same frame, also explains this one; it then stays quiet.</summary>
    public IReadOnlyList<string> ExplainedBy { get; init; } = [];

    /// <summary>The metric is how many seconds the fault has lasted, so an alarm starts that long before.</summary>
    public bool CountsSeconds { get; init; }

    /// <summary>Makes the rule that tells it from what programmes do; null if no programme explains it.</summary>
    internal Func<SceneRule>? SceneRule { get; init; }

    /// <summary>Null for outages, transport errors and an unstable format, which no detector measures.</summary>
    public Metric? Metric => Metrics.Find(Name);

    /// <summary>What its value is, in a sentence.</summary>
    public string Help
    {
        get => field ?? Metric?.Help ?? "";
        init;
    }

    /// <summary>Of its value and thresholds; empty for a plain number.</summary>
    public string Unit
    {
        get => field ?? Metric?.Unit ?? "";
        init;
    }

    /// <summary>The source gives no picture.</summary>
    public bool IsOutage => CountsSeconds && Metric is null;
}
