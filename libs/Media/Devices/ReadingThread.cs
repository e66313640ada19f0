using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>
/// Reads a device's packets on a thread of its own. DeckLink's read, among others, waits for ever and cannot be
/// interrupted, and a dead device must hang neither its channel nor the end of the program.
/// </summary>
internal sealed unsafe class ReadingThread
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan ClosingTimeout = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private readonly AVFormatContext* context;
    private readonly AVPacket* packet = ffmpeg.av_packet_alloc();
    private readonly Thread thread;
    private bool isAsked;
    private int? result;
    private Action? close;

    public ReadingThread(AVFormatContext* context)
    {
        this.context = context;
        thread = new Thread(Run) { IsBackground = true, Name = "device" };
        thread.Start();
    }

    /// <summary>As <c>av_read_frame</c>. After a short wait it gives EAGAIN, and the next call waits on.</summary>
    public int Read(AVPacket* target)
    {
        lock (gate)
        {
            if (result is null)
            {
                isAsked = true;
                Monitor.PulseAll(gate);
                Monitor.Wait(gate, LongestWait);
            }

            if (result is not { } done)
            {
                return ffmpeg.AVERROR(ffmpeg.EAGAIN);
            }

            result = null;
            ffmpeg.av_packet_move_ref(target, packet);
            return done;
        }
    }

    /// <summary>Runs <paramref name="closeDevice"/> once no read is under way, which with a dead device may be never.</summary>
    public void Close(Action closeDevice)
    {
        lock (gate)
        {
            close = closeDevice;
            Monitor.PulseAll(gate);
        }

        thread.Join(ClosingTimeout);
    }

    private void Run()
    {
        while (AwaitRequest())
        {
            var read = ffmpeg.av_read_frame(context, packet);
            lock (gate)
            {
                result = read;
                isAsked = false;
                Monitor.PulseAll(gate);
            }
        }

        var spare = packet;
        ffmpeg.av_packet_free(&spare);
        close!();
    }

    private bool AwaitRequest()
    {
        lock (gate)
        {
            while (!isAsked && close is null)
            {
                Monitor.Wait(gate);
            }

            return close is null;
        }
    }
}
