namespace Framewatch.Server.Model;

/// <summary>What is kept of one frame. The values are in the order of <see cref="Metrics.All"/>, with NaN for a blank.</summary>
internal readonly record struct StoredFrame(
    long Number, TimeSpan Time, TimeSpan Duration, DateTimeOffset Captured, Health State, float[] Values)
{
    public static StoredFrame Of(MeasuredFrame frame) => new(
        frame.Result.Number, frame.Result.Time, frame.Result.Duration, frame.Captured, frame.State,
        frame.Result.Values.ToArray());

    public FrameResult ToResult()
    {
        var result = new FrameResult(Number, Time, Duration);
        for (var metric = 0; metric < Values.Length; metric++)
        {
            result[Metrics.All[metric]] = Values[metric];
        }

        return result;
    }
}
