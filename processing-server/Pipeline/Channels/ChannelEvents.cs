using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// What happens in the cluster, as it happens and before it is stored. Handlers run on the channel's own loop, in
/// order, so they must only put the event in a bounded queue of their own.
/// </summary>
internal sealed class ChannelEvents
{
    private int subscribers;

    public event Action<KnownChannel, MeasuredFrame>? FrameMeasured;

    /// <summary>An alarm was raised, escalated, cleared or acknowledged.</summary>
    public event Action<AlarmView>? AlarmChanged;

    /// <summary>One of an incident's alarms changed, or it was acknowledged.</summary>
    public event Action<IncidentView>? IncidentChanged;

    public event Action<ChannelView>? ChannelChanged;

    public event Action<string>? ChannelRemoved;

    /// <summary>
    /// An alarm's, incident's or channel's view, or a removed channel's name, if the change was made on this server.
    /// </summary>
    public event Action<object>? Originated;

    /// <summary>Whether somebody is waiting for each frame, so that other servers should send theirs without delay.</summary>
    public bool HasSubscribers => Volatile.Read(ref subscribers) > 0;

    /// <param name="change">1 for a viewer or reader that comes, and -1 for one that goes.</param>
    public void CountSubscriber(int change) => Interlocked.Add(ref subscribers, change);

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
        if (!relayed)
        {
            Originated?.Invoke(channel);
        }
    }

    /// <summary>Passes on what another server has published.</summary>
    public void Relay(AlarmView alarm) => AlarmChanged?.Invoke(alarm);

    /// <inheritdoc cref="Relay(AlarmView)"/>
    public void Relay(IncidentView incident) => IncidentChanged?.Invoke(incident);

    /// <inheritdoc cref="Relay(AlarmView)"/>
    public void Relay(ChannelView channel) => ChannelChanged?.Invoke(channel);
}
