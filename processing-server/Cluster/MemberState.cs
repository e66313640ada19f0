using System.Collections.Concurrent;

namespace Framewatch.Server.Cluster;

/// <summary>This server's place in the cluster.</summary>
internal sealed class MemberState(IHostApplicationLifetime lifetime, TimeProvider time)
{
    /// <summary>A node that is refused asks again every 2 s.</summary>
    private static readonly TimeSpan RefusalShownFor = TimeSpan.FromSeconds(6);

    private readonly ConcurrentDictionary<string, long> refused = new(StringComparer.Ordinal);
    private volatile bool drained;

    /// <summary>Tells this process from any other, since two may be given one name.</summary>
    public string Id { get; } = Guid.NewGuid().ToString("N");

    /// <summary>It takes no channel, and passes on those that it has. A restart ends that.</summary>
    public bool IsDraining
    {
        get => drained || lifetime.ApplicationStopping.IsCancellationRequested;
        set => drained = value;
    }

    /// <summary>Why it is not in the cluster; null when it is, or when there is none to join.</summary>
    public string? Problem { get; set; }

    /// <summary>The channels that it has lately refused for want of room, by name.</summary>
    public string[] Refused()
    {
        foreach (var old in refused.Where(entry => time.GetElapsedTime(entry.Value) > RefusalShownFor))
        {
            refused.TryRemove(old);
        }

        return [.. refused.Keys.Order(StringComparer.Ordinal)];
    }

    /// <summary>False if the channel was being refused already.</summary>
    public bool NoteRefused(string channel)
    {
        var isNew = !refused.ContainsKey(channel);
        refused[channel] = time.GetTimestamp();
        return isNew;
    }

    public void NoteAdmitted(string channel) => refused.TryRemove(channel, out _);
}
