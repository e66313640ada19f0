namespace Framewatch.Analysis;

/// <summary>
/// One worker's working memory, for the few picture sizes that it saw last. All channels use it in turn, so it stays in
/// that core's cache, and does not grow with their number.
/// </summary>
internal sealed class Workbench : IDisposable
{
    private const int Most = 5;

    // A frame keeps its memory while it waits for the one before. This lets the worker go on with one more meanwhile.
    private const int MostOfASize = 2;

    // The latest last.
    private readonly List<(FrameWork Work, Task Until)> loans = [];
    private NativeBuffer? scratch;

    /// <summary>Memory for the stripe at hand, of any frame. It holds what its last user left.</summary>
    public unsafe byte* Scratch(int bytes)
    {
        if (scratch is null || scratch.Length < bytes)
        {
            scratch?.Dispose();
            scratch = new NativeBuffer(bytes);
        }

        return scratch.Data;
    }

    /// <summary>Memory that is the caller's until a task is done. That must not wait for this worker's later jobs.</summary>
    public FrameWork Lend(int width, int height, AnalysisOptions options, Func<int, int, FrameWork> create, Task until)
    {
        bool Fits(FrameWork work) => (work.Width, work.Height) == (width, height) && work.Options == options;
        var index = loans.FindLastIndex(loan => loan.Until.IsCompleted && Fits(loan.Work));
        if (index < 0 && loans.Count(loan => Fits(loan.Work)) == MostOfASize)
        {
            index = loans.FindIndex(loan => Fits(loan.Work));
        }

        var wanted = index < 0 ? create(width, height) : TakeBack(index);
        loans.Add((wanted, until));
        if (loans.Count > Most)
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

        scratch?.Dispose();
    }

    private FrameWork TakeBack(int index)
    {
        var (work, until) = loans[index];
        until.Wait();
        loans.RemoveAt(index);
        return work;
    }
}
