namespace Framewatch.Analysis;

/// <summary>
/// One worker's working memory, for the few picture sizes that it saw last. All channels share it, so it stays in
/// that core's cache, and does not grow with their number.
/// </summary>
internal sealed class FrameWorkCache : IDisposable
{
    private const int MaxEntries = 5;

    // A frame keeps its memory while it waits for the one before. This lets the worker go on with one more meanwhile.
    private const int MaxEntriesOfASize = 2;

    // The most recently lent is last.
    private readonly List<(FrameWork Work, Task Until)> loans = [];

    /// <summary>
    /// Lends memory until a task is done. Later calls may wait for that task, so it must not depend on later jobs.
    /// </summary>
    public FrameWork Lend(int width, int height, AnalysisOptions options, Func<FrameWork> create, Task until)
    {
        bool Fits(FrameWork work) => (work.Width, work.Height) == (width, height) && work.Options == options;
        var index = loans.FindLastIndex(loan => loan.Until.IsCompleted && Fits(loan.Work));
        if (index < 0 && loans.Count(loan => Fits(loan.Work)) == MaxEntriesOfASize)
        {
            index = loans.FindIndex(loan => Fits(loan.Work));
        }

        var wanted = index < 0 ? create() : TakeBack(index);
        loans.Add((wanted, until));
        if (loans.Count > MaxEntries)
        {
            TakeBack(0).Dispose();
        }

        return wanted;
    }

    public void Dispose()
    {
        while (loans.Count > 0)
        {
            TakeBack(0).Dispose();
        }
    }

    private FrameWork TakeBack(int index)
    {
        var (work, until) = loans[index];
        until.Wait();
        loans.RemoveAt(index);
        return work;
    }
}
