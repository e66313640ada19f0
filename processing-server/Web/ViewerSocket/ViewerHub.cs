using System.Buffers;
using System.Collections.Immutable;
using Framewatch.Server.Cluster;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

/// <summary>Gathers the channels' events, encodes each message once, and puts it in every viewer's queue.</summary>
internal sealed class ViewerHub : BackgroundService, IViewerCount
{
    private const int BatchesPerLevels = 2;
    private const int BatchesPerTick = 20;

    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(50);

    private readonly ServerSettings settings;
    private readonly DatabaseHealth health;
    private readonly TimeProvider time;
    private readonly Lock gate = new();
    private readonly ArrayBufferWriter<byte> values = new();
    private readonly Dictionary<KnownChannel, LevelMeter> levels = [];
    private Dictionary<KnownChannel, List<MeasuredFrame>> frames = [];
    private volatile ImmutableList<Viewer> viewers = [];

    public ViewerHub(ChannelEvents events, ServerSettings settings, DatabaseHealth health, TimeProvider time)
    {
        this.settings = settings;
        this.health = health;
        this.time = time;
        events.FrameMeasured += Gather;
        events.AlarmChanged += alarm => Publish(ViewerMessages.Alarm, alarm);
        events.IncidentChanged += incident => Publish(ViewerMessages.Incident, incident);
        events.ChannelRemoved += name => Publish(ViewerMessages.ChannelRemoved, name);
        events.ChannelChanged += channel => Publish(ViewerMessages.Channel, channel);
    }

    public int Viewers => viewers.Count;

    /// <exception cref="Refusal">There are as many viewers as the settings allow.</exception>
    public void Join(Viewer viewer)
    {
        lock (gate)
        {
            if (viewers.Count >= settings.Limits.Viewers)
            {
                throw Refusal.TooMany(
                    $"The server has its limit of {viewers.Count} viewers; close one, or raise limits.viewers.");
            }

            viewers = viewers.Add(viewer);
        }
    }

    public void Leave(Viewer viewer)
    {
        lock (gate)
        {
            viewers = viewers.Remove(viewer);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Batch, time);
        for (var batch = 0L; await timer.WaitForNextTickAsync(stoppingToken); batch++)
        {
            SendValues();
            if (batch % BatchesPerLevels == 0)
            {
                SendLevels();
            }

            if (batch % BatchesPerTick == 0)
            {
                viewers.ForEach(viewer => viewer.SendQueue.Post(
                    ViewerMessages.Tick(time.GetUtcNow(), viewer.Previews.Limited, health.Problem), text: true));
            }
        }
    }

    private void Gather(KnownChannel channel, MeasuredFrame frame)
    {
        if (!viewers.IsEmpty)
        {
            lock (gate)
            {
                if (!frames.TryGetValue(channel, out var list))
                {
                    list = [];
                    frames[channel] = list;
                }

                list.Add(frame);
            }
        }
    }

    private void Publish<T>(Func<T, byte[]> encode, T change)
    {
        if (viewers is { IsEmpty: false } present)
        {
            var message = encode(change);
            present.ForEach(viewer => viewer.SendQueue.Post(message, text: true));
        }
    }

    private void SendValues()
    {
        Dictionary<KnownChannel, List<MeasuredFrame>> batch;
        lock (gate)
        {
            if (frames.Count == 0)
            {
                return;
            }

            batch = frames;
            frames = [];
        }

        values.ResetWrittenCount();
        values.Write([ViewerMessages.ValuesType]);
        foreach (var (channel, measured) in batch)
        {
            ViewerMessages.WriteValues(values, channel.Id, measured);
            Meter(channel, measured);
        }

        var message = values.WrittenSpan.ToArray();
        viewers.ForEach(viewer => viewer.SendQueue.Post(message, text: false));
    }

    private void Meter(KnownChannel channel, List<MeasuredFrame> measured)
    {
        if (viewers.Exists(viewer => viewer.Previews.Shows(channel.Name)))
        {
            foreach (var sums in measured.Select(LevelMeter.Sums).OfType<long[]>())
            {
                if (!levels.TryGetValue(channel, out var meter))
                {
                    meter = new LevelMeter();
                    levels[channel] = meter;
                }

                meter.Add(sums);
            }
        }
    }

    private void SendLevels()
    {
        var entries = levels.Select(level => (level.Key.Name, Bytes: level.Value.ToEntry(level.Key.Id))).ToList();
        levels.Clear();
        foreach (var viewer in viewers)
        {
            byte[] message =
            [
                ViewerMessages.LevelsType,
                .. entries.Where(entry => viewer.Previews.Shows(entry.Name)).SelectMany(entry => entry.Bytes),
            ];
            if (message.Length > 1)
            {
                viewer.SendQueue.Post(message, text: false);
            }
        }
    }
}
