using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>
/// Sound from a device of its own. Its clock is not the picture's, so each frame takes its length in samples, and more
/// or less as the two clocks drift. A device that fails is opened again while the picture goes on.
/// </summary>
internal sealed unsafe class SoundDevice : IDisposable
{
    private static readonly TimeSpan MaxBacklog = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan ReadAhead = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan SoundTimeout = TimeSpan.FromSeconds(0.5);

    private readonly MediaInput input;
    private readonly CancellationTokenSource stop;
    private readonly SoundQueue queue = new();
    private readonly Thread thread;
    private readonly bool live;
    private TimeSpan takenUntil;
    private bool lost;

    public SoundDevice(MediaInput input, CancellationToken cancellation)
    {
        this.input = input;
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            var first = Open();
            live = first.IsLive;
            thread = new Thread(() => Run(first)) { IsBackground = true, Name = "sound device" };
            thread.Start();
        }
        catch (MediaException error)
        {
            stop.Dispose();
            throw new MediaException($"sound device {input}: {error.Message}", error.Problem);
        }
    }

    private TimeSpan Captured => queue.End ?? TimeSpan.Zero;

    public SoundBlock Take(TimeSpan duration)
    {
        lock (queue)
        {
            while (!lost && Captured < takenUntil + duration)
            {
                lost = !Monitor.Wait(queue, SoundTimeout);
            }

            var behind = live && Captured - takenUntil > duration + MaxBacklog;
            takenUntil = behind || Captured < takenUntil + duration ? Captured : takenUntil + duration;
            Monitor.PulseAll(queue);
            return queue.TakeUntil(takenUntil);
        }
    }

    public void Dispose()
    {
        stop.Cancel();

        // A driver that hangs in a read must not hang the channel as well.
        if (thread.Join(TimeSpan.FromSeconds(2)))
        {
            stop.Dispose();
        }
    }

    private Demuxer Open()
    {
        var demuxer = Demuxer.Open(input, stop.Token);
        if (TrackChoice.MainSound(demuxer) is null)
        {
            demuxer.Dispose();
            throw new MediaException("there is no sound in it");
        }

        return demuxer;
    }

    private void Run(Demuxer? opened)
    {
        do
        {
            try
            {
                using var demuxer = opened ?? Open();
                opened = null;
                Capture(demuxer);
            }
            catch (Exception error) when (error is MediaException or OperationCanceledException)
            {
                // The frames' empty blocks report it, as no_audio.
            }
        }
        while (!stop.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)));
    }

    private void Capture(Demuxer demuxer)
    {
        var track = TrackChoice.MainSound(demuxer)!.Value;
        using var decoder = new TrackDecoder(demuxer.Stream(track));
        var packet = ffmpeg.av_packet_alloc();
        try
        {
            for (demuxer.RestartStallTimer(); demuxer.Read(packet); demuxer.RestartStallTimer())
            {
                if (packet->stream_index == track)
                {
                    decoder.Send(packet);
                }

                ffmpeg.av_packet_unref(packet);
                while (decoder.Receive())
                {
                    Add(SoundConverter.Convert(decoder.Frame));
                }
            }
        }
        finally
        {
            ffmpeg.av_packet_free(&packet);
        }
    }

    private void Add(SoundBlock? block)
    {
        lock (queue)
        {
            while (!live && Captured - takenUntil > ReadAhead && !stop.IsCancellationRequested)
            {
                Monitor.Wait(queue, SoundTimeout / 5);
            }

            if (block is not null)
            {
                queue.Add(block, Captured);
                lost = false;
                Monitor.PulseAll(queue);
            }
        }
    }
}
