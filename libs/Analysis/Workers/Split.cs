using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Framewatch.Analysis;

/// <summary>One step's stripes, which each worker takes from its own share, and then from the ends of the others'.</summary>
internal sealed class Split(int stripes, int seats, Action<int> stripe)
{
    // Claims lie apart, so that workers in different shares seldom write to one cache line.
    private const int Spacing = 4;

    private readonly int[] claims = new int[stripes * Spacing];
    private volatile bool allTaken;
    private int finished;
    private ExceptionDispatchInfo? failure;

    /// <summary>May stay true for a while after the last was taken.</summary>
    public bool HasStripesLeft => !allTaken;

    public bool IsFinished() => Volatile.Read(ref finished) == stripes;

    /// <summary>Runs stripes until none is left to take, or until the worker has something better to do.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Help(int seat, Func<bool>? enough = null)
    {
        var (first, end) = (stripes * (seat % seats) / seats, stripes * (seat % seats + 1) / seats);
        var (tried, done) = (0, 0);
        for (; tried < stripes && !allTaken && enough?.Invoke() != true; tried++)
        {
            var index = first + tried < end ? first + tried : (end - 1 - tried + stripes) % stripes;
            if (claims[index * Spacing] == 0 && Interlocked.Exchange(ref claims[index * Spacing], 1) == 0)
            {
                Run(index);
                done++;
            }
        }

        if (tried == stripes)
        {
            allTaken = true;
        }

        Interlocked.Add(ref finished, done);
    }

    public void ThrowIfFailed() => failure?.Throw();

    private void Run(int index)
    {
        try
        {
            stripe(index);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }
    }
}
