using System.Buffers;
using System.Collections.Immutable;

namespace Framewatch.Server;

/// <summary>Gathers what the feed reports, encodes each message once, and puts it in every viewer's queue.</summary>
internal sealed class LiveHub : BackgroundService, IViewerCount
{
    private const int BatchesPerLevels = 2;
    private const int BatchesPerTick = 20;

    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(50);

    private readonly ServerSettings settings;
    private readonly DatabaseHealth health;
    private readonly TimeProvider time;
    private readonly Lock gate = new();
    private readonly ArrayBufferWriter<byte> values = new();
    private readonly Dictionary<ShownChannel, LevelMeter> levels = [];
    private Dictionary<ShownChannel, List<MeasuredFrame>> frames = [];
    private volatile ImmutableList<Viewer> viewers = [];

    public LiveHub(LiveFeed feed, ServerSettings settings, DatabaseHealth health, TimeProvider time)
    {
        (this.settings, this.health, this.time) = (settings, health, time);
        feed.FrameMeasured += Gather;
        feed.AlarmChanged += alarm => Tell(LiveMessages.Alarm, alarm);
        feed.IncidentChanged += incident => Tell(LiveMessages.Incident, incident);
        feed.ChannelRemoved += name => Tell(LiveMessages.ChannelRemoved, name);
        feed.ChannelChanged += channel => Tell(LiveMessages.Channel, channel);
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
                    LiveMessages.Tick(time.GetUtcNow(), viewer.Previews.Limited, health.Problem), text: true));
            }
        }
    }

    private void Gather(ShownChannel channel, MeasuredFrame frame)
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
        Dictionary<ShownChannel, List<MeasuredFrame>> batch;
        lock (gate)
        {
            if (frames.Count == 0)
            {
                return;
            }

            (batch, frames) = (frames, []);
        }

        values.ResetWrittenCount();
        values.Write([LiveMessages.ValuesType]);
        foreach (var (channel, measured) in batch)
        {
            LiveMessages.WriteValues(values, channel.Id, measured);
            Meter(channel, measured);
        }

        var message = values.WrittenSpan.ToArray();
        viewers.ForEach(viewer => viewer.Outbox.Post(message, text: false));
    }

    private void Meter(ShownChannel channel, List<MeasuredFrame> measured)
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
                LiveMessages.LevelsType,
                .. entries.Where(entry => viewer.Previews.Shows(entry.Name)).SelectMany(entry => entry.Bytes),
            ];
            if (message.Length > 1)
            {
                viewer.Outbox.Post(message, text: false);
            }
        }
    }
}
