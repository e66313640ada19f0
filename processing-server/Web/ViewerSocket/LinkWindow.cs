namespace Framewatch.Server.Web;

/// <summary>
/// Bounds the preview bytes that a viewer has not acknowledged. Values share the socket with previews and wait behind
/// them, so the window is steered by delay: it grows while round trips stay near the shortest, and shrinks when a queue
/// shows in them. Times are from any one monotonic clock. Not thread-safe.
/// </summary>
internal sealed class LinkWindow
{
    private const double LeastBytes = 2 << 10;
    private const double MostBytes = 2 << 20;
    private const double PacketBytes = 1500;

    private static readonly TimeSpan TolerableQueue = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestPath = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DrainEvery = TimeSpan.FromSeconds(5);

    private readonly Queue<(uint Sequence, int Bytes, TimeSpan Sent)> unacknowledged = new();
    private double window = 16 << 10;
    private long bytes;
    private TimeSpan shortest = TimeSpan.MaxValue;
    private TimeSpan lastCut = TimeSpan.MinValue;
    private TimeSpan lastFull = TimeSpan.MinValue;
    private TimeSpan nextDrain;
    private bool draining;

    public bool HasRoom => draining ? bytes == 0 : bytes < window;

    /// <summary>The number for the next preview.</summary>
    public uint NextSequence { get; private set; } = 1;

    public void Sent(int length, TimeSpan now)
    {
        unacknowledged.Enqueue((NextSequence++, length, now));
        if (bytes == 0)
        {
            draining = false;
        }

        bytes += length;
        if (!HasRoom)
        {
            lastFull = now;
        }
    }

    public void Acknowledge(uint sequence, TimeSpan now)
    {
        var (arrived, sent) = (0, TimeSpan.Zero);

        // The signed difference compares sequence numbers rightly when they wrap around.
        while (unacknowledged.TryPeek(out var oldest) && (int)(sequence - oldest.Sequence) >= 0)
        {
            arrived += unacknowledged.Dequeue().Bytes;
            sent = oldest.Sent;
        }

        if (arrived == 0)
        {
            return;
        }

        bytes -= arrived;
        var trip = now - sent;
        if (trip < shortest)
        {
            shortest = trip;
        }

        var queue = trip - shortest;
        if (queue <= TolerableQueue)
        {
            // A window that was never filled has proved nothing about a larger one.
            var growth = queue < TolerableQueue / 4 ? arrived / 3.0 : Math.Min(arrived / 8.0, PacketBytes * arrived / window);
            if (lastFull >= sent)
            {
                window = Math.Min(MostBytes, window + growth);
            }
        }
        else if (sent > lastCut)
        {
            // With next to nothing sent, a long trip means that the path itself has become longer.
            if (window <= LeastBytes && shortest < LongestPath)
            {
                shortest += TolerableQueue / 8;
            }

            window = Math.Max(
                LeastBytes, Math.Min(window, bytes + arrived) * Math.Max(0.25, 0.85 * (shortest + TolerableQueue) / trip));
            lastCut = now;

            // A queue that never empties hides the shortest trip, and would be taken for part of the path.
            if (now >= nextDrain)
            {
                draining = true;
                nextDrain = now + DrainEvery;
            }
        }
    }
}
