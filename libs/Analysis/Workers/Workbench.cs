namespace Framewatch.Analysis;

/// <summary>
/// One worker's working memory, for the few picture sizes that it saw last. All channels use it in turn, so it stays in
/// that core's cache, and does not grow with their number.
/// </summary>
internal sealed class Workbench : IDisposable
{
    private const int Sizes = 4;

    // The latest last.
    private readonly List<FrameWork> works = [];

    /// <summary>Valid until the next call.</summary>
    public FrameWork For(int width, int height, AnalysisOptions options, Func<int, int, FrameWork> create)
    {
        var index = works.FindLastIndex(work => (work.Width, work.Height) == (width, height) && work.Options == options);
        var wanted = index < 0 ? create(width, height) : works[index];
        works.Remove(wanted);
        works.Add(wanted);
        if (works.Count > Sizes)
        {
            works[0].Dispose();
            works.RemoveAt(0);
        }

        return wanted;
    }

    public void Dispose() => works.ForEach(work => work.Dispose());
}
