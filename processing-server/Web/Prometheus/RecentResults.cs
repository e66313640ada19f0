using System.Collections.Concurrent;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

/// <summary>Keeps what happens between two scrapes, so that a spike of one frame or a short alarm is still seen.</summary>
internal sealed class RecentResults
{
    // The newest slice is only part full, so four of five seconds always cover Prometheus's usual 15.
    private const int Slices = 4;
    private const int SliceSeconds = 5;

    private readonly ConcurrentDictionary<string, Recent> channels = new(StringComparer.Ordinal);
    private readonly TimeProvider time;

    public RecentResults(ChannelEvents events, TimeProvider time)
    {
        this.time = time;
        events.FrameMeasured += OnFrame;
        events.Originated += OnChange;
        events.ChannelRemoved += name => channels.TryRemove(name, out _);
    }

    private long Slice => time.GetTimestamp() / time.TimestampFrequency / SliceSeconds;

    /// <summary>The metrics that have had a value in the last 15 to 20 seconds.</summary>
    public IEnumerable<(Metric Metric, Statistics Values)> Values(string channel) =>
        Metrics.All.Zip(channels.GetValueOrDefault(channel)?.Since(Slice - Slices + 1) ?? [])
            .Where(pair => pair.Second.Count > 0);

    /// <summary>Since this server started.</summary>
    public long AlarmsRaised(string channel, string kind) => channels.GetValueOrDefault(channel)?.Raised(kind) ?? 0;

    // Each server counts only its own channels, so that a sum over the cluster is right.
    private void OnFrame(KnownChannel channel, MeasuredFrame frame)
    {
        if (channel is LocalChannel)
        {
            Of(channel.Name).Add(Slice, frame.Result.Values);
        }
    }

    private void OnChange(object change)
    {
        if (change is AlarmView alarm)
        {
            Of(alarm.Channel).Add(alarm);
        }
    }

    private Recent Of(string channel) => channels.GetOrAdd(channel, _ => new Recent());

    private sealed class Recent
    {
        private readonly Lock gate = new();
        private readonly long[] numbers = new long[Slices];
        private readonly Statistics[][] slices = [.. Enumerable.Range(0, Slices).Select(_ => new Statistics[Metrics.All.Count])];
        private readonly Dictionary<string, (string LastId, long Count)> raised = [];

        public void Add(long number, ReadOnlySpan<float> values)
        {
            lock (gate)
            {
                var slice = slices[number % Slices];
                if (numbers[number % Slices] != number)
                {
                    numbers[number % Slices] = number;
                    Array.Clear(slice);
                }

                for (var metric = 0; metric < slice.Length; metric++)
                {
                    slice[metric] = slice[metric].With(values[metric]);
                }
            }
        }

        /// <summary>A channel has one open alarm of a kind at most, so a new id is a new alarm.</summary>
        public void Add(AlarmView alarm)
        {
            lock (gate)
            {
                var (lastId, count) = raised.GetValueOrDefault(alarm.Kind);
                if (alarm is { EndedAt: null, Acknowledgement: null } && alarm.Id != lastId)
                {
                    raised[alarm.Kind] = (alarm.Id, count + 1);
                }
            }
        }

        public long Raised(string kind)
        {
            lock (gate)
            {
                return raised.GetValueOrDefault(kind).Count;
            }
        }

        public Statistics[] Since(long first)
        {
            lock (gate)
            {
                var fresh = slices.Where((_, i) => numbers[i] >= first).ToList();
                return [.. Metrics.All.Select(
                    (_, metric) => fresh.Aggregate(default(Statistics), (sum, slice) => sum.With(slice[metric])))];
            }
        }
    }
}
