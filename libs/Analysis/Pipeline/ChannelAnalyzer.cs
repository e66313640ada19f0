using Framewatch.Frames;

namespace Framewatch.Analysis;

/// <summary>Measures one capture run's frames on a shared pool.</summary>
public sealed class ChannelAnalyzer(StripePool pool, AnalysisOptions options) : IAsyncDisposable
{
    private readonly Detector[] detectors = [.. Detectors.All.Select(info => info.Create(options.Simd))];
    private Task last = Task.CompletedTask;

    /// <summary>Its masks and sound settings apply from the next frame given.</summary>
    public Profile Profile { get; set; } = Profile.Default;

    /// <summary>
    /// Starts on a frame, which it retains for as long as it needs. Give frames in order, from one caller. Several may
    /// be under way at once (one more than the pool has threads is plenty), and they complete in order.
    /// </summary>
    public Task<FrameResult> AnalyzeAsync(Frame frame)
    {
        var task = Run(frame.Retain(), Profile, last);
        last = task;
        return task;
    }

    /// <summary>Waits for the frames under way, and frees the working memory.</summary>
    public async ValueTask DisposeAsync() => await last.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task<FrameResult> Run(Frame frame, Profile profile, Task before)
    {
        using var held = frame;
        await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var result = new FrameResult(frame.Number, frame.Time, frame.Duration);
        await pool.RunAsync(() => Array.ForEach(detectors, detector => detector.Measure(frame, profile, result))).ConfigureAwait(false);
        return result;
    }
}
