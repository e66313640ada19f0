using System.Buffers;
using System.Collections.Immutable;
using Framewatch.Server.Cluster;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

/// <summary>Gathers what the feed reports, encodes each message once, and puts it in every viewer's queue.</summary>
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

    public ViewerHub(ChannelEvents feed, ServerSettings settings, DatabaseHealth health, TimeProvider time)
    {
        (this.settings, this.health, this.time) = (settings, health, time);
        feed.FrameMeasured += Gather;
        feed.AlarmChanged += alarm => Tell(ViewerMessages.Alarm, alarm);
        feed.IncidentChanged += incident => Tell(ViewerMessages.Incident, incident);
        feed.ChannelRemoved += name => Tell(ViewerMessages.ChannelRemoved, name);
        feed.ChannelChanged += channel => Tell(ViewerMessages.Channel, channel);
    }

    public int Viewers => viewers.Count;

    /// <exception cref="Refusal">There are as many viewers as the settings allow.</exception>
    public void Join(Viewer viewer)
    {
        lock (gate)
        {
            viewers = viewers.Count < settings.Limits.Viewers
                ? viewers.Add(viewer)
                : throw new Refusal(
                    StatusCodes.Status429TooManyRequests,
                    $"The server has its limit of {viewers.Count} viewers; close one, or raise limits.viewers.");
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
                viewers.ForEach(viewer => viewer.Outbox.Post(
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
                (frames.TryGetValue(channel, out var list) ? list : frames[channel] = []).Add(frame);
            }
        }
    }

    private void Tell<T>(Func<T, byte[]> encode, T news)
    {
        if (viewers is { IsEmpty: false } present)
        {
            var message = encode(news);
            present.ForEach(viewer => viewer.Outbox.Post(message, text: true));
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

            (batch, frames) = (frames, []);
        }

        values.ResetWrittenCount();
        values.Write([ViewerMessages.ValuesType]);
        foreach (var (channel, measured) in batch)
        {
            ViewerMessages.WriteValues(values, channel.Id, measured);
            Meter(channel, measured);
        }

        var message = values.WrittenSpan.ToArray();
        viewers.ForEach(viewer => viewer.Outbox.Post(message, text: false));
    }

    private void Meter(KnownChannel channel, List<MeasuredFrame> measured)
    {
        if (viewers.Exists(viewer => viewer.Previews.Shows(channel.Name)))
        {
            foreach (var sums in measured.Select(LevelMeter.Sums).OfType<long[]>())
            {
                (levels.TryGetValue(channel, out var meter) ? meter : levels[channel] = new LevelMeter()).Add(sums);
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
                viewer.Outbox.Post(message, text: false);
            }
        }
    }
}
