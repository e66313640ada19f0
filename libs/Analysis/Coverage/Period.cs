namespace Framewatch.Analysis;

/// <summary>A piece of a capture run that is all of one kind. The periods of a run follow each other with no hole.</summary>
/// <param name="Number">Counts from 0 through the run.</param>
/// <param name="Kind">What became of the time.</param>
/// <param name="Start">The end of the period before.</param>
/// <param name="End">As far as it has got.</param>
public sealed record Period(long Number, TimeKind Kind, DateTimeOffset Start, DateTimeOffset End)
{
    /// <summary>Green if it was analysed; an outage's is that of its alarm; otherwise unknown.</summary>
    public Health State { get; init; }

    /// <summary>
    /// The sum of the source's short pauses within an analysed period. They count as outage, but are too many to be periods.
    /// </summary>
    public TimeSpan Pauses { get; init; }
}
