using System.Buffers;
using System.IO.Pipelines;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Server.Features;

/// <summary>
/// One unbroken transport stream. One thread paints and encodes by the clock; another sends each datagram at its time,
/// since a receiver on a slow port loses what comes in a burst.
/// </summary>
internal sealed class MosaicBroadcast(MosaicOutputSettings settings, TimeProvider time, Func<Frame> paint)
{
    /// <summary>Sending runs this far behind the clock, so that a slow picture leaves no gap.</summary>
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(200);

    /// <summary>After a longer stop of the machine, a fresh start is better than a flood of null packets.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan ShortestSleep = TimeSpan.FromMilliseconds(2);

    // LongestStop bounds what it holds.
    private readonly Pipe stream = new(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 64 * 1024));
    private long startedAt;
    private long frames;
    private long skipped;
    private long datagrams;

    public long Frames => Volatile.Read(ref frames);

    /// <summary>Pictures that were left out because the machine was too busy to make them in time.</summary>
    public long Skipped => Volatile.Read(ref skipped);

    public long Bytes => Volatile.Read(ref datagrams) * StreamSocket.PayloadBytes;

    /// <summary>Runs until it is cancelled or fails.</summary>
    public async Task RunAsync(CancellationToken cancel)
    {
        using var socket = new StreamSocket(settings.Address!, settings.Interface, settings.Ttl);
        using var encoder = new BroadcastEncoder(
            new(settings.Width, settings.Height, settings.FrameRate, settings.Kbps, "Mosaic"));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        Task Start(Action work) => Task.Factory.StartNew(work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        // The first picture loads fonts and libraries, and is made before the clock starts.
        Encode(encoder, 0);
        startedAt = time.GetTimestamp();
        Task[] both = [Start(() => Produce(encoder, stop.Token)), Start(() => Send(socket, stop.Token))];
        await Task.WhenAny(both);
        await stop.CancelAsync();
        await Task.WhenAll(both);
    }

    private void Produce(BroadcastEncoder encoder, CancellationToken stop)
    {
        var period = 1.0 / settings.FrameRate;
        for (var number = 1L; WaitUntil(TimeSpan.FromSeconds(number * period), stop); number++)
        {
            var current = Math.Max(number, (long)((time.GetElapsedTime(startedAt) - (Slack / 2)).TotalSeconds / period));
            Volatile.Write(ref skipped, skipped + current - number);
            number = current;
            Encode(encoder, number);
        }
    }

    private void Encode(BroadcastEncoder encoder, long number)
    {
        encoder.Encode(paint(), number, stream.Writer);
        stream.Writer.FlushAsync().AsTask().GetAwaiter().GetResult();
        Volatile.Write(ref frames, frames + 1);
    }

    private void Send(StreamSocket socket, CancellationToken stop)
    {
        // The stream reaches only as far as the last picture, which may be a whole period old.
        var delay = Slack + TimeSpan.FromSeconds(1.0 / settings.FrameRate);
        var spacing = StreamSocket.PayloadBytes * 8.0 / (settings.Kbps * 1000);
        while (TimeSpan.FromSeconds(datagrams * spacing) is var due && WaitUntil(due + delay, stop))
        {
            if (TryTake(socket.Payload))
            {
                socket.Send(due);
                Volatile.Write(ref datagrams, datagrams + 1);
            }
            else
            {
                Thread.Sleep(ShortestSleep);
            }
        }
    }

    private bool TryTake(Span<byte> payload)
    {
        if (!stream.Reader.TryRead(out var read))
        {
            return false;
        }

        var taken = read.Buffer.Slice(0, read.Buffer.Length < payload.Length ? 0 : payload.Length);
        taken.CopyTo(payload);
        var whole = !taken.IsEmpty;
        stream.Reader.AdvanceTo(taken.End);
        return whole;
    }

    /// <summary>False when it is time to stop.</summary>
    private bool WaitUntil(TimeSpan due, CancellationToken stop)
    {
        var left = due - time.GetElapsedTime(startedAt);
        if (left > TimeSpan.Zero)
        {
            Thread.Sleep(left < ShortestSleep ? ShortestSleep : left);
        }

        return left < -LongestStop
            ? throw new TimeoutException($"the stream fell {LongestStop.TotalSeconds} s behind; lower its size or frame rate")
            : !stop.IsCancellationRequested;
    }
}
