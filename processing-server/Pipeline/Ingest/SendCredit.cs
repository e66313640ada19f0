using Framewatch.Protos;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// How far one node may send ahead of what the server has read. HTTP/2's window has to be wide enough for a fast channel on a
/// long link, and Kestrel gives every stream the same; hundreds of channels that catch up would fill gigabytes with it. So a
/// stream gets as much as was lately read of it, which doubles with each round trip for as long as the server keeps up.
/// </summary>
internal sealed class SendCredit(CreditPool pool, TimeProvider time) : IDisposable
{
    public const int LeastBytes = 1 << 20;

    /// <summary>Also HTTP/2's window. Kestrel renews that by halves, and half of it fills a gigabit link at 67 ms.</summary>
    public const int MostBytes = 16 << 20;

    /// <summary>The longest round trip at which the credit grows.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly Lock gate = new();
    private long periodStart = time.GetTimestamp();
    private long readInPeriod;
    private long readInLastPeriod;
    private long read;
    private long told = LeastBytes;
    private long borrowed;
    private bool isClosed;

    /// <summary>Counts a message that was read. Gives a new credit if the node should be told one.</summary>
    public Credit? Count(long bytes)
    {
        lock (gate)
        {
            if (time.GetElapsedTime(periodStart) is var elapsed && elapsed >= Period)
            {
                readInLastPeriod = (long)(readInPeriod * (Period / elapsed));
                readInPeriod = 0;
                periodStart = time.GetTimestamp();
            }

            read += bytes;
            readInPeriod += bytes;
            var wanted = isClosed ? 0 : Math.Min(Math.Max(readInPeriod, readInLastPeriod), MostBytes - LeastBytes);
            var usual = LeastBytes + wanted;
            if (Math.Abs(read + usual - told) < usual / 8)
            {
                return null;
            }

            borrowed = pool.Exchange(borrowed, wanted);
            told = read + LeastBytes + borrowed;
            return new Credit { UntilBytes = told };
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isClosed = true;
            borrowed = pool.Exchange(borrowed, 0);
        }
    }
}
