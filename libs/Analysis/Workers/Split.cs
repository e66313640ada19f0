using System.Runtime.ExceptionServices;

namespace Framewatch.Analysis;

/// <summary>One step's stripes, which each worker takes from its own share, and then from the ends of the others'.</summary>
internal sealed class Split(int stripes, int seats, Action<int> stripe)
{
    private readonly int[] claims = new int[stripes];
    private int taken;
    private int finished;
    private ExceptionDispatchInfo? failure;

    public bool HasStripesLeft => Volatile.Read(ref taken) < stripes;

    public bool IsFinished() => Volatile.Read(ref finished) == stripes;

    /// <summary>Runs stripes until none is left to take, or until the worker has something better to do.</summary>
    public void Help(int seat, Func<bool>? enough = null)
    {
        var (first, end) = (stripes * (seat % seats) / seats, stripes * (seat % seats + 1) / seats);
        for (var i = 0; i < stripes && HasStripesLeft && enough?.Invoke() != true; i++)
        {
            var index = first + i < end ? first + i : (end - 1 - i + stripes) % stripes;
            if (claims[index] == 0 && Interlocked.Exchange(ref claims[index], 1) == 0)
            {
                Run(index);
            }
        }
    }

    public void ThrowIfFailed() => failure?.Throw();

    private void Run(int index)
    {
        Interlocked.Increment(ref taken);
        try
        {
            stripe(index);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }

        Interlocked.Increment(ref finished);
    }
}
