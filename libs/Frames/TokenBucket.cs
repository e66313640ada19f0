namespace Framewatch.Frames;

/// <summary>Limits what a source could cause on every frame. The caller keeps the time, so media time serves too.</summary>
/// <param name="burst">How many pass at once after a quiet time.</param>
/// <param name="interval">After those, one passes this often.</param>
public struct TokenBucket(int burst, TimeSpan interval)
{
    // When the bucket will be full again. Each token that is taken puts that off by one interval.
    private TimeSpan fullAt;

    /// <param name="now">Not negative, and never less than before.</param>
    public bool TryTake(TimeSpan now)
    {
        if (fullAt - now > (burst - 1) * interval)
        {
            return false;
        }

        fullAt = (fullAt > now ? fullAt : now) + interval;
        return true;
    }
}
