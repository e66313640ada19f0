namespace Framewatch.Server;

/// <summary>A channel that is, or has been, sent to this server: how it stands now, ahead of what is stored.</summary>
internal sealed class LiveChannel(ChannelView view, LiveFeed feed, TimeProvider time)
{
    private readonly Lock gate = new();
    private volatile ChannelView view = view;

    public int Id => view.Id;

    public string Name => view.Name;

    public ChannelView View => view;

    public PreviewSource Previews { get; } = new(time);

    /// <summary>Null unless the source is a transport stream.</summary>
    public TransportView? Transport { get; set; }

    /// <summary>Changes the view, and tells the feed if that is news.</summary>
    public void Update(Func<ChannelView, ChannelView> change)
    {
        lock (gate)
        {
            var before = view;
            view = change(before);
            if (view.IsNewsAfter(before))
            {
                feed.Publish(view);
            }
        }
    }

    /// <summary>
    /// The alarm with the acknowledgement that it has been given while open, which the channel's loop does not know.
    /// </summary>
    public AlarmView WithAcknowledgement(AlarmView alarm) =>
        alarm with { Acknowledgement = view.Alarms.FirstOrDefault(open => open.Id == alarm.Id)?.Acknowledgement };
}
