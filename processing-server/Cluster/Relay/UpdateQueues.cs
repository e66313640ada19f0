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
    private readonly ServerStatus pulse;
    private readonly MemberState standing;
    private readonly TimeProvider time;
    private readonly Lock gate = new();
    private readonly Dictionary<Guid, Reader> readers = [];
    private volatile bool hasReaders;

    public UpdateQueues(ChannelEvents feed, ChannelRegistry registry, ServerStatus pulse, MemberState standing, TimeProvider time)
    {
        (this.registry, this.pulse, this.standing, this.time) = (registry, pulse, standing, time);
        feed.FrameMeasured += OnFrame;
        feed.Originated += OnNews;
    }

    /// <summary>Answers after a moment if there is news, and else with the next report.</summary>
    /// <param name="id">Names the reader. A new one first gets a report.</param>
    /// <param name="eager">Somebody there is watching, so the moment is shorter.</param>
    public async Task<UpdateBatch> NextAsync(Guid id, bool eager)
    {
        Reader reader;
        lock (gate)
        {
            reader = readers.GetValueOrDefault(id) ?? (readers[id] = new Reader());
            (reader.AskedAt, hasReaders) = (time.GetTimestamp(), true);
        }

        while (true)
        {
            await Task.Delay(eager || reader.ReportedAt == 0 ? Batch : IdleBatch, time);
            List<News> news;
            lock (gate)
            {
                (news, reader.Waiting) = (reader.Waiting, []);
            }

            if (time.GetElapsedTime(reader.ReportedAt) >= ReportEvery || reader.SawDraining != standing.IsDraining)
            {
                return Report(reader, news);
            }

            if (news.Count > 0)
            {
                return new UpdateBatch(news);
            }
        }
    }

    private UpdateBatch Report(Reader reader, List<News> news)
    {
        (reader.ReportedAt, reader.SawDraining) = (time.GetTimestamp(), standing.IsDraining);
        news.AddRange(registry.Local.Where(channel => !channel.IsSuperseded).Select(channel => PeerCodec.ToMessage(channel.View)));
        return new UpdateBatch(news)
        {
            Report = PeerCodec.ToJson(pulse.Report()),
            Metrics = [.. Metrics.All.Select(metric => metric.Name)],
        };
    }

    private void OnFrame(KnownChannel channel, MeasuredFrame frame)
    {
        if (hasReaders && channel is LocalChannel)
        {
            Post(new News(channel.Name, channel.View.Epoch) { Frame = PeerCodec.ToMessage(frame) });
        }
    }

    private void OnNews(object news)
    {
        if (hasReaders)
        {
            Post(news switch
            {
                ChannelView view => PeerCodec.ToMessage(view),
                AlarmView alarm => new News(alarm.Channel, EpochOf(alarm.Channel)) { Alarm = PeerCodec.ToJson(alarm) },
                IncidentView whole => new News(whole.Channel, EpochOf(whole.Channel)) { Incident = PeerCodec.ToJson(whole) },
                _ => new News((string)news, null) { Removed = true },
            });
        }
    }

    /// <summary>Null for news that is not an owner's, such as an acknowledgement given here.</summary>
    private long? EpochOf(string channel) => registry.Find(channel) is LocalChannel { View: { Connected: true } view }
        ? view.Epoch
        : null;

    private void Post(News news)
    {
        lock (gate)
        {
            foreach (var (id, reader) in readers)
            {
                reader.Waiting.Add(news);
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
        public List<News> Waiting { get; set; } = [];

        public long AskedAt { get; set; }

        public long ReportedAt { get; set; }

        public bool SawDraining { get; set; }
    }
}
