using Framewatch.Server.Model;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>
/// Watches a channel's stored results after a mark. The answer comes a second or two late, but its time is exact.
/// </summary>
internal sealed class MarkWatcher(
    RecordingReader reader, ChannelProfiles profiles, ResultTimeout timeout, IHostApplicationLifetime lifetime, TimeProvider time)
{
    public const int MaxAtOnce = 64;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(0.2);

    private int waiting;

    /// <exception cref="Refusal">Too many are waiting, the channel has been deleted, or the server is stopping.</exception>
    public async Task<Timing> WaitAsync(MarkRow mark, WaitRequest request, CancellationToken cancel)
    {
        try
        {
            return Interlocked.Increment(ref waiting) <= MaxAtOnce
                ? await WatchAsync(mark, request, cancel)
                : throw Refusal.TooMany(
                    $"{MaxAtOnce} waits are under way, which is the limit.");
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }
    }

    private async Task<Timing> WatchAsync(MarkRow mark, WaitRequest request, CancellationToken cancel)
    {
        var wait = new ResultWait(timeout);
        var reach = Waits.Reach(request);
        var read = 0.0;
        while (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            var known = await reader.KnownUntilAsync(mark.Channel, cancel);
            var seconds = wait.IsOver(known, mark.At.AddSeconds(reach), time.GetUtcNow())
                ? reach
                : Math.Min(reach, (known - mark.At).TotalSeconds);
            if (seconds > read)
            {
                read = seconds;
                var recording = await reader.ReadAsync(mark.Channel, mark.At, seconds, 0, cancel);
                if (Waits.Find(recording, profiles.For(mark.Channel), request) is { } timing)
                {
                    return timing;
                }
            }

            await Task.Delay(Every, time, cancel);
        }

        throw Refusal.Unavailable("The server is stopping; ask again when it is back.");
    }
}
