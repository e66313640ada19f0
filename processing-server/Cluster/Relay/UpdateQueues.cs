using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>Keeps what happens on this server for each other server, until that asks for it.</summary>
internal sealed class UpdateQueues
{
    /// <summary>Four seconds of 500 channels. A reader that falls further behind starts again from the present.</summary>
    private const int MostWaiting = 50_000;

    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan IdleBatch = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan GoneAfter = TimeSpan.FromSeconds(10);

    private readonly ChannelRegistry registry;
    private readonly ServerStatus status;
    private readonly MemberState member;
    private readonly TimeProvider time;
    private readonly Lock gate = new();
    private readonly Dictionary<Guid, Reader> readers = [];
    private volatile bool hasReaders;

    public UpdateQueues(
        ChannelEvents events, ChannelRegistry registry, ServerStatus status, MemberState member, TimeProvider time)
    {
        this.registry = registry;
        this.status = status;
        this.member = member;
        this.time = time;
        events.FrameMeasured += OnFrame;
        events.Originated += OnChange;
    }

    /// <summary>A long poll: answers with the next batch of updates, or else with the next report.</summary>
    /// <param name="id">Names the reader. A new one first gets a report.</param>
    /// <param name="eager">Somebody there is watching, so batches are shorter.</param>
    public async Task<UpdateBatch> NextAsync(Guid id, bool eager)
    {
        Reader reader;
        lock (gate)
        {
            reader = readers.GetValueOrDefault(id) ?? (readers[id] = new Reader());
            reader.AskedAt = time.GetTimestamp();
            hasReaders = true;
        }

        while (true)
        {
            await Task.Delay(eager || reader.ReportedAt == 0 ? Batch : IdleBatch, time);
            List<PeerUpdate> updates;
            lock (gate)
            {
                updates = reader.Waiting;
                reader.Waiting = [];
            }

            if (time.GetElapsedTime(reader.ReportedAt) >= ReportEvery || reader.SawDraining != member.IsDraining)
            {
                return Report(reader, updates);
            }

            if (updates.Count > 0)
            {
                return new UpdateBatch(updates);
            }
        }
    }

    private UpdateBatch Report(Reader reader, List<PeerUpdate> updates)
    {
        reader.ReportedAt = time.GetTimestamp();
        reader.SawDraining = member.IsDraining;
        updates.AddRange(
            registry.Local.Where(channel => !channel.IsSuperseded).Select(channel => PeerCodec.ToMessage(channel.View)));
        return new UpdateBatch(updates)
        {
            Report = PeerCodec.ToJson(status.Report()),
            Metrics = [.. Metrics.All.Select(metric => metric.Name)],
        };
    }

    private void OnFrame(KnownChannel channel, MeasuredFrame frame)
    {
        if (hasReaders && channel is LocalChannel)
        {
            Post(new PeerUpdate(channel.Name, channel.View.Epoch) { Frame = PeerCodec.ToMessage(frame) });
        }
    }

    private void OnChange(object update)
    {
        if (hasReaders)
        {
            Post(update switch
            {
                ChannelView view => PeerCodec.ToMessage(view),
                AlarmView alarm => new PeerUpdate(alarm.Channel, EpochOf(alarm.Channel)) { Alarm = PeerCodec.ToJson(alarm) },
                IncidentView incident =>
                    new PeerUpdate(incident.Channel, EpochOf(incident.Channel)) { Incident = PeerCodec.ToJson(incident) },
                _ => new PeerUpdate((string)update, null) { Removed = true },
            });
        }
    }

    /// <summary>Null for an update that is not an owner's, such as an acknowledgement given here.</summary>
    private long? EpochOf(string channel) => registry.Find(channel) is LocalChannel { View: { Connected: true } view }
        ? view.Epoch
        : null;

    private void Post(PeerUpdate update)
    {
        lock (gate)
        {
            foreach (var (id, reader) in readers)
            {
                reader.Waiting.Add(update);
                if (reader.Waiting.Count > MostWaiting || time.GetElapsedTime(reader.AskedAt) > GoneAfter)
                {
                    readers.Remove(id);
                }
            }

            hasReaders = readers.Count > 0;
        }
    }

    private sealed class Reader
    {
        public List<PeerUpdate> Waiting { get; set; } = [];

        public long AskedAt { get; set; }

        public long ReportedAt { get; set; }

        public bool SawDraining { get; set; }
    }
}
