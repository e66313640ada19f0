using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Reads a capture device without spinning and without hanging.</summary>
internal sealed unsafe partial class Demuxer
{
    private const int PollMilliseconds = 2;
    private const int PollWithoutSignalMilliseconds = 20;

    private ReadingThread? reading;

    /// <summary>The <see cref="Grabber.Watched"/> time at which it has stalled.</summary>
    private TimeSpan grabberDeadline;

    /// <summary>Null unless the input is a V4L2 or DeckLink device.</summary>
    public Grabber? Grabber { get; private set; }

    private int ReadOnce(AVPacket* packet) => reading?.Read(packet) ?? ffmpeg.av_read_frame(Context, packet);

    private void StartDevice()
    {
        Grabber?.Start(Context);

        // Of the others, some ignore the request not to block.
        reading = input.IsV4l2 ? null : new ReadingThread(Context);
    }

    private bool ReadGrabber(Grabber grabber, AVPacket* packet)
    {
        while (true)
        {
            watchdog.ThrowIfCancelled();
            var result = ReadOnce(packet);
            var isWaiting = result == ffmpeg.AVERROR(ffmpeg.EAGAIN);
            var isTaken = result >= 0 && grabber.Takes(packet);
            if (isTaken && packet->size > 0 && grabber.Watched <= grabberDeadline)
            {
                return true;
            }

            Failure = result < 0 && !isWaiting ? grabber.Explain(result) : grabber.Check();
            if (Failure is null && grabber.Watched > grabberDeadline)
            {
                Failure = grabber.GivesBuffers
                    ? new MediaException("the capture device gives only damaged pictures", MediaProblem.Device)
                    : Stalled();
            }

            HasStalled = Failure?.Problem == MediaProblem.Stalled;
            if (isTaken && Failure is null)
            {
                return true;
            }

            ffmpeg.av_packet_unref(packet);
            if (Failure is not null)
            {
                return false;
            }

            if (isWaiting && reading is null)
            {
                Thread.Sleep(grabber.Outage is null ? PollMilliseconds : PollWithoutSignalMilliseconds);
            }
        }
    }
}
