namespace Framewatch.Analysis;

/// <summary>Every moment of a channel is of exactly one of these kinds.</summary>
public enum TimeKind
{
    Analyzed,

    /// <summary>The source gave no picture.</summary>
    Outage,

    /// <summary>The rig lost the pictures, or cannot say what became of them.</summary>
    Gap,

    /// <summary>Nothing was meant to watch: the channel awaited its turn in a round robin, or had no node.</summary>
    Unscheduled,
}

/// <summary>The seconds of each kind in a window. They add up to its length.</summary>
public sealed record TimeAccount(double AnalyzedS, double OutageS, double GapS, double UnscheduledS)
{
    /// <summary>Rounds to milliseconds.</summary>
    public static TimeAccount Of(Func<TimeKind, double> seconds)
    {
        // Adding 0 turns a negative zero into a plain one.
        double Rounded(TimeKind kind) => Math.Round(seconds(kind), 3) + 0;
        return new(Rounded(TimeKind.Analyzed), Rounded(TimeKind.Outage), Rounded(TimeKind.Gap), Rounded(TimeKind.Unscheduled));
    }
}
