namespace Framewatch.Analysis;

/// <summary>The minimum, mean and maximum of a metric over the frames where it was not blank.</summary>
public readonly record struct Statistics(long Count, float Min, double Sum, float Max)
{
    public double? Mean => Count == 0 ? null : Math.Round(Sum / Count, FrameResult.Decimals);

    /// <summary>These statistics with one more value; a blank (NaN) changes nothing.</summary>
    public Statistics With(float value) => float.IsNaN(value) ? this : With(new Statistics(1, value, value, value));

    public Statistics With(Statistics other) =>
        Count == 0 ? other
        : other.Count == 0 ? this
        : new(Count + other.Count, Math.Min(Min, other.Min), Sum + other.Sum, Math.Max(Max, other.Max));
}
