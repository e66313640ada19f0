using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>The statistics of every metric, and the worst state, over some frames.</summary>
internal sealed class Summary
{
    /// <summary>In the order of <see cref="Metrics.All"/>.</summary>
    public Statistics[] Values { get; } = new Statistics[Metrics.All.Count];

    public Health State { get; private set; }

    public static Summary Of(IEnumerable<StoredFrame> frames)
    {
        var summary = new Summary();
        foreach (var frame in frames)
        {
            summary.Add(frame);
        }

        return summary;
    }

    public void Add(Summary other)
    {
        Worsen(other.State);
        for (var metric = 0; metric < Values.Length; metric++)
        {
            Values[metric] = Values[metric].With(other.Values[metric]);
        }
    }

    public void Add(in StoredFrame frame)
    {
        Worsen(frame.State);
        for (var metric = 0; metric < Values.Length; metric++)
        {
            Values[metric] = Values[metric].With(frame.Values[metric]);
        }
    }

    /// <summary>Adds a stored summary; <paramref name="places"/> come from <see cref="MetricSets.PlacesAsync"/>.</summary>
    public void Add(Health state, byte[] packed, int[] places)
    {
        Worsen(state);
        for (var stored = 0; stored < places.Length; stored++)
        {
            if (places[stored] is var metric and >= 0)
            {
                Values[metric] = Values[metric].With(SummaryPacking.Read(packed, stored));
            }
        }
    }

    public void Worsen(Health state) => State = state > State ? state : State;
}
