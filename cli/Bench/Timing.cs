using System.Diagnostics;

namespace Framewatch.Cli;

internal sealed class Timing(int rounds, CancellationToken cancellation = default)
{
    /// <summary>For work that is so slow that one round is enough.</summary>
    public Timing Once => new(1, cancellation);

    public static double Of(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>
    /// The median time of each piece of work, in milliseconds, after one round to warm up. The pieces are interleaved,
    /// so that other load on the machine slows them all alike.
    /// </summary>
    public double[] Medians(params Action[] work)
    {
        var times = work.Select(_ => new List<double>()).ToArray();
        for (var round = 0; round <= rounds; round++)
        {
            for (var i = 0; i < work.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                times[i].Add(Of(work[i]));
            }
        }

        return [.. times.Select(list => list.Skip(1).Order().ElementAt(rounds / 2))];
    }
}
