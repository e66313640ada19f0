using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Framewatch.Harness;

/// <summary>Waits for conditions, with a limit that is generous enough for a busy machine.</summary>
internal static class Wait
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    /// <summary>Reads until the value is good, and returns it.</summary>
    public static async Task<T> ForAsync<T>(
        Func<Task<T>> read, Func<T, bool> good, [CallerArgumentExpression(nameof(good))] string what = "")
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(50))
        {
            var value = await read();
            if (good(value))
            {
                return value;
            }

            if (clock.Elapsed > Limit)
            {
                throw new TimeoutException($"Waited {Limit.TotalSeconds} s for {what}; the last value was {value}");
            }
        }
    }

    public static Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        ForAsync(() => Task.FromResult(condition()), holds => holds, what);
}
