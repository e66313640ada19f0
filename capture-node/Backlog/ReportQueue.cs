namespace Framewatch.Node;

/// <summary>
/// A channel's transport reports until the server has stored them. When too many wait, neighbours are merged: a long
/// outage makes the reports coarser, and loses no count. Part of the <see cref="Backlog"/>, and under its lock.
/// </summary>
internal sealed class ReportQueue
{
    private const int MaxReports = 300;

    private readonly List<TransportStatus> reports = [];
    private int sent;

    public bool HasUnsent => sent < reports.Count;

    /// <summary>One report that covers both. Neither is changed.</summary>
    public static TransportStatus Merge(TransportStatus earlier, TransportStatus later)
    {
        var both = later.Clone();
        both.StartUtcUs = earlier.StartUtcUs;
        both.Faults += earlier.Faults;
        both.MultiplexPackets += earlier.MultiplexPackets;
        foreach (var (name, count) in earlier.Counts)
        {
            both.Counts[name] = both.Counts.GetValueOrDefault(name) + count;
        }

        foreach (var pid in both.Pids)
        {
            pid.Packets += earlier.Pids.FirstOrDefault(old => old.Pid == pid.Pid)?.Packets ?? 0;
        }

        return both;
    }

    public void Add(TransportStatus report)
    {
        reports.Add(report);
        if (reports.Count > MaxReports)
        {
            // Merges the pair that covers the least time. Unsent pairs come first, so that the server counts nothing twice.
            var first = Enumerable.Range(0, reports.Count - 1)
                .MinBy(at => (at < sent, reports[at + 1].EndUtcUs - reports[at].StartUtcUs));
            reports[first] = Merge(reports[first], reports[first + 1]);
            reports.RemoveAt(first + 1);
            sent -= first < sent ? 1 : 0;
        }
    }

    public TransportStatus[] All() => [.. reports];

    public TransportStatus? Take() => HasUnsent ? reports[sent++] : null;

    /// <summary>A new stream gets all that is not stored.</summary>
    public void Rewind() => sent = 0;

    /// <summary>The server has stored the report that ends at this time, and all before it.</summary>
    public void Acknowledge(long endUtcUs)
    {
        var stored = reports.FindIndex(0, sent, report => report.EndUtcUs == endUtcUs) + 1;
        reports.RemoveRange(0, stored);
        sent -= stored;
    }
}
