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

/// <summary>A state as one byte, in stored frames and on the live socket. These numbers never change.</summary>
internal static class StateCode
{
    private static readonly Health[] States = [Health.Unknown, Health.Green, Health.Yellow, Health.Red];

    public static byte Of(Health state) => (byte)Array.IndexOf(States, state);

    public static Health ToState(byte code) => States[code];
}
