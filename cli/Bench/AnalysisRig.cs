using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Cli;

/// <summary>Workers, and channels that share out a reel's frames and run every detector on them.</summary>
internal sealed class AnalysisRig : IDisposable
{
    private readonly StripePool pool;
    private readonly ChannelAnalyzer[] analyzers;
    private readonly IReadOnlyList<Frame> frames;

    public AnalysisRig(IReadOnlyList<Frame> frames, AnalysisOptions? options = null, int threads = 1, int channels = 1)
    {
        this.frames = frames;
        pool = new StripePool(threads);
        analyzers = [.. Enumerable.Range(0, channels).Select(_ => new ChannelAnalyzer(pool, options ?? new()))];
    }

    public int Frames => frames.Count / analyzers.Length * analyzers.Length;

    /// <summary>Each channel has its own stretch of the reel, and they take turns as live ones do.</summary>
    public void Run()
    {
        var each = frames.Count / analyzers.Length;
        Task.WaitAll(Enumerable.Range(0, Frames).Select(turn =>
            analyzers[turn % analyzers.Length].AnalyzeAsync(frames[turn % analyzers.Length * each + turn / analyzers.Length])));
    }

    public void Dispose()
    {
        Array.ForEach(analyzers, analyzer => analyzer.DisposeAsync().AsTask().Wait());
        pool.Dispose();
    }
}
