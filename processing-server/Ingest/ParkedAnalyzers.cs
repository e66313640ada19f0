using System.Collections.Concurrent;

namespace Framewatch.Server;

/// <summary>
/// Keeps a broken stream's analyser for a while. Detectors remember earlier frames, so a run that comes back to the
/// same one gets exactly the values that it would have got without the break.
/// </summary>
internal sealed class ParkedAnalyzers(TimeProvider time) : IAsyncDisposable
{
    private static readonly TimeSpan Stay = TimeSpan.FromMinutes(2);

    private readonly ConcurrentDictionary<int, Parked> parked = new();

    public void Park(RunRow run, ChannelAnalyzer analyzer, long nextFrame) =>
        parked[run.ChannelId] = new Parked(run.Key, nextFrame, analyzer, time.GetTimestamp());

    public bool Has(Guid run) => parked.Any(entry => entry.Value.Run == run);

    /// <summary>The analyser that stopped just where the run resumes, if there is one.</summary>
    public async Task<ChannelAnalyzer?> TakeAsync(RunRow run)
    {
        if (!parked.TryRemove(run.ChannelId, out var found) || (found.Run, found.NextFrame) == (run.Key, run.NextFrame))
        {
            return found?.Analyzer;
        }

        await found.Analyzer.DisposeAsync();
        return null;
    }

    public Task SweepAsync() => RemoveAsync(Stay);

    public async ValueTask DisposeAsync() => await RemoveAsync(TimeSpan.Zero);

    private async Task RemoveAsync(TimeSpan age)
    {
        foreach (var entry in parked.Where(entry => time.GetElapsedTime(entry.Value.Since) >= age && parked.TryRemove(entry)))
        {
            await entry.Value.Analyzer.DisposeAsync();
        }
    }

    private sealed record Parked(Guid Run, long NextFrame, ChannelAnalyzer Analyzer, long Since);
}
