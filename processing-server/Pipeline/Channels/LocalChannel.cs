using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>A channel that is, or has been, sent to this server.</summary>
internal sealed class LocalChannel(ChannelView view, ChannelEvents events, TimeProvider time) : KnownChannel(view)
{
    private readonly Lock gate = new();

    public LocalPreviews Previews { get; } = new(time);

    public override IPreviewSource Pictures => Previews;

    /// <summary>Null unless the source is a transport stream.</summary>
    public TransportView? Transport { get; set; }

    /// <summary>Another server has taken the channel, so nobody is told what is still happening to it here.</summary>
    public bool IsSuperseded { get; set; }

    /// <summary>Changes the view, and publishes it if viewers would see a difference.</summary>
    public void Update(Func<ChannelView, ChannelView> change)
    {
        lock (gate)
        {
            var before = View;
            View = change(before);
            if (View.DiffersVisiblyFrom(before) && !IsSuperseded)
            {
                events.Publish(View);
            }
        }
    }

    public void Publish(MeasuredFrame frame)
    {
        if (!IsSuperseded)
        {
            events.Publish(this, frame);
        }
    }

    public void Publish(AlarmView alarm, IncidentView incident)
    {
        if (!IsSuperseded)
        {
            events.Publish(WithAcknowledgement(alarm));
            events.Publish(WithAcknowledgement(incident));
        }
    }

    /// <summary>Shows these as all that is open.</summary>
    public void Show(IEnumerable<AlarmView> alarms, IEnumerable<IncidentView> incidents) => Update(view => view with
    {
        Alarms = [.. alarms.Select(WithAcknowledgement)],
        Incidents = [.. incidents.Select(WithAcknowledgement)],
    });

    /// <summary>Shows an open alarm with the acknowledgement that it has been given.</summary>
    public void Acknowledge(AlarmView alarm) => Update(view => view with
    {
        Alarms = [.. view.Alarms.Select(open =>
            open.Id == alarm.Id ? open with { Acknowledgement = alarm.Acknowledgement } : open)],
    });

    /// <summary>The same for an incident, unless it has turned red since.</summary>
    public void Acknowledge(IncidentView incident) => Update(view => view with
    {
        Incidents = [.. view.Incidents.Select(open =>
            open.IsAsBadAs(incident) ? open with { Acknowledgement = incident.Acknowledgement } : open)],
    });

    public override Task<TransportView?> TransportAsync(CancellationToken cancel) => Task.FromResult(Transport);

    public override async Task<byte[]?> JpegAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel) =>
        (await Previews.TakeAsync(size, workers, cancel))?.Detach();

    /// <summary>The channel's loop does not know of the acknowledgements that were given while it ran.</summary>
    private AlarmView WithAcknowledgement(AlarmView alarm) =>
        alarm with { Acknowledgement = View.Alarms.FirstOrDefault(open => open.Id == alarm.Id)?.Acknowledgement };

    private IncidentView WithAcknowledgement(IncidentView incident) =>
        incident with { Acknowledgement = View.Incidents.FirstOrDefault(incident.IsAsBadAs)?.Acknowledgement };
}
