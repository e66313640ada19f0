namespace Framewatch.Server;

/// <summary>
/// What happens on this server, as it happens and before it is stored. Handlers run on the channel's own loop, in
/// order, so they must only put the news in a bounded queue of their own.
/// </summary>
internal sealed class LiveFeed
{
    public event Action<LiveChannel, MeasuredFrame>? FrameMeasured;

    /// <summary>An alarm was raised, escalated, cleared or acknowledged.</summary>
    public event Action<AlarmView>? AlarmChanged;

    public event Action<ChannelView>? ChannelChanged;

    public event Action<string>? ChannelRemoved;

    public void Publish(LiveChannel channel, MeasuredFrame frame) => FrameMeasured?.Invoke(channel, frame);

    public void Publish(AlarmView alarm) => AlarmChanged?.Invoke(alarm);

    public void Publish(ChannelView channel) => ChannelChanged?.Invoke(channel);

    public void PublishRemoved(string channel) => ChannelRemoved?.Invoke(channel);
}

/// <param name="Run">The capture run.</param>
/// <param name="Result">Its values.</param>
/// <param name="Captured">When it was captured, by the server's clock.</param>
/// <param name="State">What the alarm rules made of it.</param>
internal readonly record struct MeasuredFrame(Guid Run, FrameResult Result, DateTimeOffset Captured, Health State)
{
    public Frames.SoundBlock? Sound { get; init; }
}
