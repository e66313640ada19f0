using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Framewatch.Analysis;

/// <summary>
/// One step's stripes, in a share for each worker. Neighbours work towards each other, and others take from a share's far
/// end. So a worker that has done its own goes straight on, into rows that it has already fetched.
/// </summary>
/// <param name="stripes">At least as many as there are shares.</param>
/// <param name="shares">How many workers can take part.</param>
/// <param name="job">The number of the job that it belongs to.</param>
/// <param name="stripe">Runs one.</param>
internal sealed class Split(int stripes, int shares, long job, Action<int> stripe)
{
    // Each share's counters have cache lines to themselves, as a line takes long to move between cores.
    private const int Spacing = 32;
    private const int Taken = 0, FromFront = 1, FromBack = 2, Done = 3;

    private readonly int[] counters = new int[(shares + 1) * Spacing];
    private readonly TaskCompletionSource finished = new();
    private int sharesDone;
    private ExceptionDispatchInfo? failure;

    /// <summary>Whether the calling thread is taking stripes from the bottom up.</summary>
    [field: ThreadStatic]
    public static bool Upwards { get; private set; }

    public long Job => job;

    public Task Finished => finished.Task;

    /// <summary>Runs a stripe of this worker's share, if one is left.</summary>
    public bool RunOwn(int seat) => Run(seat % shares, own: true);

    /// <summary>Runs a stripe of another worker's share, if one is left.</summary>
    public bool RunOther(int seat)
    {
        for (var step = 1; step < shares; step++)
        {
            if (Run((seat + step) % shares, own: false))
            {
                return true;
            }
        }

        return false;
    }

    public void ThrowIfFailed() => failure?.Throw();

    [MethodImpl(Kernel.Hot)]
    private bool Run(int share, bool own)
    {
        var (first, end) = (stripes * share / shares, stripes * (share + 1) / shares);
        var count = counters.AsSpan((share + 1) * Spacing);
        if (Volatile.Read(ref count[Taken]) >= end - first || Interlocked.Increment(ref count[Taken]) > end - first)
        {
            return false;
        }

        try
        {
            Upwards = own == (share % 2 == 1);
            stripe(Upwards
                ? end - Interlocked.Increment(ref count[FromBack])
                : first + Interlocked.Increment(ref count[FromFront]) - 1);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }

        Upwards = false;
        if (Interlocked.Increment(ref count[Done]) == end - first && Interlocked.Increment(ref sharesDone) == shares)
        {
            finished.SetResult();
        }

        return true;
    }
}
