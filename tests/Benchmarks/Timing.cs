using System.Diagnostics;

namespace Framewatch.Benchmarks;

internal static class Timing
{
    /// <summary>
    /// The median time of each piece of work, in milliseconds, after one round to warm up. The pieces take turns, so a
    /// slow spell of the machine falls on all alike.
    /// </summary>
    public static double[] Medians(int rounds, params Action[] work)
    {
        var times = work.Select(_ => new List<double>()).ToArray();
        for (var round = 0; round <= rounds; round++)
        {
            for (var i = 0; i < work.Length; i++)
            {
                var start = Stopwatch.GetTimestamp();
                work[i]();
                times[i].Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }
        }

        return [.. times.Select(list => list.Skip(1).Order().ElementAt(rounds / 2))];
    }
}
