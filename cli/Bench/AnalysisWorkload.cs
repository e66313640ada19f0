using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Cli;

/// <summary>Workers, and channels that share out a clip's frames and run every detector on them.</summary>
internal sealed class AnalysisWorkload : IDisposable
{
    private readonly StripePool pool;
    private readonly ChannelAnalyzer[] analyzers;
    private readonly IReadOnlyList<Frame> frames;

    public AnalysisWorkload(IReadOnlyList<Frame> frames, AnalysisOptions? options = null, int threads = 1, int channels = 1)
    {
        this.frames = frames;
        pool = new StripePool(threads);
        analyzers = [.. Enumerable.Range(0, channels).Select(_ => new ChannelAnalyzer(pool, options ?? new()))];
    }

    public int Frames => frames.Count / analyzers.Length * analyzers.Length;

    /// <summary>Each channel has its own stretch of the clip. Their frames are interleaved, like live channels'.</summary>
    public void Run()
    {
        var each = frames.Count / analyzers.Length;
        Task.WaitAll(
            from index in Enumerable.Range(0, each)
            from channel in Enumerable.Range(0, analyzers.Length)
            select analyzers[channel].AnalyzeAsync(frames[channel * each + index]));
    }

    public void Dispose()
    {
        Array.ForEach(analyzers, analyzer => analyzer.DisposeAsync().AsTask().Wait());
        pool.Dispose();
    }
}
