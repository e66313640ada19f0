using Framewatch.Frames;

namespace Framewatch.Node;

/// <summary>
/// Limits how often one channel may log each message. Past the limit, only the latest is written, a minute later and with a
/// count of the others, so the log still ends with the current state.
/// </summary>
internal sealed class ThrottledLog(ILogger log, TimeProvider time) : ILogger, IDisposable
{
    private const int Burst = 20;

    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly long started = time.GetTimestamp();
    private readonly Dictionary<int, TokenBucket> buckets = [];

    // In the order of their latest lines.
    private readonly List<Line> waiting = [];
    private ITimer? timer;

    public bool IsEnabled(LogLevel logLevel) => log.IsEnabled(logLevel);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => log.BeginScope(state);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        lock (gate)
        {
            var earlier = waiting.Find(line => line.Id == eventId);
            if (earlier is null && TryTake(eventId))
            {
                log.Log(logLevel, eventId, state, exception, formatter);
                return;
            }

            waiting.RemoveAll(line => line.Id == eventId);
            waiting.Add(new Line(logLevel, eventId, formatter(state, exception), LeftOut: earlier?.LeftOut + 1 ?? 0));
            timer ??= time.CreateTimer(_ => Flush(), null, Interval, Timeout.InfiniteTimeSpan);
        }
    }

    public void Dispose() => Flush();

    private bool TryTake(EventId id)
    {
        var bucket = buckets.GetValueOrDefault(id.Id, new TokenBucket(Burst, Interval));
        var passes = bucket.TryTake(time.GetElapsedTime(started));
        buckets[id.Id] = bucket;
        return passes;
    }

    private void Flush()
    {
        lock (gate)
        {
            foreach (var line in waiting)
            {
                TryTake(line.Id);
                var text = line.LeftOut == 0 ? line.Text : $"{line.Text} (the last of {line.LeftOut + 1} such lines)";
                log.Log(line.Level, line.Id, text, null, (message, _) => message);
            }

            waiting.Clear();
            timer?.Dispose();
            timer = null;
        }
    }

    private sealed record Line(LogLevel Level, EventId Id, string Text, int LeftOut);
}
