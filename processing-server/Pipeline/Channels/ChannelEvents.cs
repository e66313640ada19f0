using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// What happens in the cluster, as it happens and before it is stored. Handlers run on the channel's own loop, in
/// order, so they must only put the news in a bounded queue of their own.
/// </summary>
internal sealed class ChannelEvents
{
    private int audience;

    public event Action<KnownChannel, MeasuredFrame>? FrameMeasured;

    /// <summary>An alarm was raised, escalated, cleared or acknowledged.</summary>
    public event Action<AlarmView>? AlarmChanged;

    /// <summary>One of an incident's alarms changed, or it was acknowledged.</summary>
    public event Action<IncidentView>? IncidentChanged;

    public event Action<ChannelView>? ChannelChanged;

    public event Action<string>? ChannelRemoved;

    /// <summary>Any of the last four that began on this server, for the others to hear of.</summary>
    public event Action<object>? Originated;

    /// <summary>Whether somebody is waiting for each frame, so that other servers should send theirs without delay.</summary>
    public bool HasAudience => Volatile.Read(ref audience) > 0;

    /// <param name="change">1 for a viewer or reader that comes, and -1 for one that goes.</param>
    public void CountAudience(int change) => Interlocked.Add(ref audience, change);

    public void Publish(KnownChannel channel, MeasuredFrame frame) => FrameMeasured?.Invoke(channel, frame);

    public void Publish(AlarmView alarm)
    {
        Relay(alarm);
        Originated?.Invoke(alarm);
    }

    public void Publish(IncidentView incident)
    {
        Relay(incident);
        Originated?.Invoke(incident);
    }

    public void Publish(ChannelView channel)
    {
        Relay(channel);
        Originated?.Invoke(channel);
    }

    public void PublishRemoved(string channel, bool relayed = false)
    {
        ChannelRemoved?.Invoke(channel);
        (relayed ? null : Originated)?.Invoke(channel);
    }

    /// <summary>Passes on what another server has published.</summary>
    public void Relay(AlarmView alarm) => AlarmChanged?.Invoke(alarm);

    /// <inheritdoc cref="Relay(AlarmView)"/>
    public void Relay(IncidentView incident) => IncidentChanged?.Invoke(incident);

    /// <inheritdoc cref="Relay(AlarmView)"/>
    public void Relay(ChannelView channel) => ChannelChanged?.Invoke(channel);
}
