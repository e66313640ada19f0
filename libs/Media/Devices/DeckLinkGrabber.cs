using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>
/// A Blackmagic card. With no signal it goes on giving frames, on which FFmpeg draws colour bars, and only FFmpeg's log
/// tells them from the box's.
/// </summary>
internal sealed unsafe class DeckLinkGrabber : Grabber
{
    private readonly AVFormatContext* context;
    private volatile bool hasSignal = true;

    public DeckLinkGrabber(AVFormatContext* context)
    {
        this.context = context;
        FFmpegLog.Follow(context, OnWarning);
    }

    public override void Prepare(OptionSet options)
    {
        // The second replaces the first from FFmpeg 7.1 on, which refuses the two if they disagree.
        if (!options.Has("draw_bars") && !options.Has("signal_loss_action"))
        {
            options.Set("draw_bars", "false").Set("signal_loss_action", "none");
        }
    }

    public override MediaProblem? ProblemOf(int error, string? complaint) =>
        complaint?.Contains("No signal", StringComparison.Ordinal) == true ? MediaProblem.Stalled
        : -error == ffmpeg.EINVAL ? null
        : MediaProblem.Device;

    public override void Dispose() => FFmpegLog.Forget(context, OnWarning);

    protected override bool HasSignal(bool bufferCame) => hasSignal;

    protected override MediaException? KnownFailure() =>
        IsSilent ? new MediaException("the capture card has stopped", MediaProblem.Device) : null;

    /// <summary>Runs on the driver's thread, before the frame that it speaks of is queued.</summary>
    private void OnWarning(string format) => hasSignal = format.Contains("Input returned", StringComparison.Ordinal)
        || (hasSignal && !format.Contains("No input signal detected", StringComparison.Ordinal));
}
