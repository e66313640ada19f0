using System.Buffers;

namespace Framewatch.Transport;

/// <summary>Puts RTP payloads back in order, and counts loss and jitter. What comes in order is passed on at once.</summary>
internal sealed class RtpSequence(Action<ReadOnlySpan<byte>> onBytes)
{
    /// <summary>A missing datagram is given up after this many later ones, or after <see cref="ReorderTimeout"/>.</summary>
    private const int Window = 512;

    private const double ClockRate = 90_000;

    private static readonly TimeSpan ReorderTimeout = TimeSpan.FromMilliseconds(100);

    private readonly (byte[]? Bytes, int Length, TimeSpan Arrival)[] held = new (byte[]?, int, TimeSpan)[Window];
    private (uint Stamp, TimeSpan Arrival)? last;
    private uint? source;
    private ushort next;
    private ushort newest;
    private TimeSpan waitingSince;
    private int waiting;
    private long lost;
    private long reordered;
    private long discarded;
    private double jitter;

    public RtpCounts Counts => new(lost, reordered, discarded, jitter * 1000);

    public void Add(ushort number, uint stamp, uint sender, ReadOnlySpan<byte> payload, TimeSpan arrival)
    {
        // Sequence numbers wrap at 16 bits. A difference cast to short is the signed distance across the wrap.
        if (sender != source || (short)(number - next) < -Window)
        {
            // The sender has started again.
            Flush();
            source = sender;
            next = number;
            newest = number;
            last = null;
        }

        MeasureJitter(stamp, arrival);
        if ((short)(number - next) >= Window)
        {
            Flush();
            var skipped = Math.Max(0, (short)(number - next) - Window + 1);
            lost = lost + skipped;
            next = (ushort)(next + skipped);
        }

        if ((short)(number - next) < 0 || held[number % Window].Bytes is not null)
        {
            discarded++;
            return;
        }

        if ((short)(number - newest) < 0)
        {
            reordered++;
        }
        else
        {
            newest = number;
        }

        if (number == next)
        {
            next++;
            onBytes(payload);
            Release();
        }
        else
        {
            var copy = ArrayPool<byte>.Shared.Rent(payload.Length);
            payload.CopyTo(copy);
            held[number % Window] = (copy, payload.Length, arrival);
            waitingSince = waiting == 0 ? arrival : waitingSince;
            waiting++;
        }

        while (waiting > 0 && arrival - waitingSince > ReorderTimeout)
        {
            lost += SkipHole();
        }
    }

    public void Flush()
    {
        while (waiting > 0)
        {
            lost += SkipHole();
        }
    }

    /// <summary>Gives what is held, and takes the next datagram as the first.</summary>
    public void Restart()
    {
        Flush();
        source = null;
    }

    private int SkipHole()
    {
        var missing = 0;
        for (; held[next % Window].Bytes is null; next++)
        {
            missing++;
        }

        Release();
        return missing;
    }

    private void Release()
    {
        var before = waiting;
        for (; held[next % Window] is ({ } bytes, var length, _); next++, waiting--)
        {
            held[next % Window] = default;
            onBytes(bytes.AsSpan(0, length));
            ArrayPool<byte>.Shared.Return(bytes);
        }

        // The next hole has been known since the datagram after it came.
        for (var ahead = 1; waiting > 0 && waiting < before; ahead++)
        {
            if (held[(next + ahead) % Window] is (not null, _, var arrival))
            {
                waitingSince = arrival;
                break;
            }
        }
    }

    /// <summary>RFC 3550, 6.4.1. A step of over a second is a jump of the sender's clock or an outage, and no jitter.</summary>
    private void MeasureJitter(uint stamp, TimeSpan arrival)
    {
        if (last is { } before
            && Math.Abs((arrival - before.Arrival).TotalSeconds - (int)(stamp - before.Stamp) / ClockRate) is < 1 and var change)
        {
            jitter += (change - jitter) / 16;
        }

        last = (stamp, arrival);
    }
}
