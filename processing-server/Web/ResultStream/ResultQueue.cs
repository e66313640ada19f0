using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

/// <summary>
/// One reader's queue of live results. Messages are built as they are read, not on the channels' loops. When the queue
/// is full it ends, so that its reader never misses anything unawares and never holds a channel up.
/// </summary>
internal sealed class ResultQueue : IDisposable
{
    /// <summary>40 seconds of 16 channels.</summary>
    public const int Capacity = 16_384;

    private readonly Channel<Func<WatchResponse>> queue = Channel.CreateBounded<Func<WatchResponse>>(Capacity);
    private readonly ChannelEvents events;
    private readonly HashSet<string> channels;
    private readonly string[] metrics;

    public ResultQueue(ChannelEvents events, WatchRequest request, string[] metrics)
    {
        this.events = events;
        this.metrics = metrics;
        channels = [.. request.Channels];
        if (!request.SkipFrames)
        {
            events.FrameMeasured += OnFrame;
        }

        events.AlarmChanged += OnAlarm;
        events.ChannelChanged += OnChannel;
        events.ChannelRemoved += OnRemoved;
        events.CountSubscriber(1);
    }

    public bool Wants(string channel) => channels.Count == 0 || channels.Contains(channel);

    /// <summary>Ends only after an overflow, with the last message that fitted.</summary>
    public async IAsyncEnumerable<WatchResponse> ReadAllAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        await foreach (var build in queue.Reader.ReadAllAsync(cancel))
        {
            yield return build();
        }
    }

    public void Dispose()
    {
        events.FrameMeasured -= OnFrame;
        events.AlarmChanged -= OnAlarm;
        events.ChannelChanged -= OnChannel;
        events.ChannelRemoved -= OnRemoved;
        events.CountSubscriber(-1);
    }

    private void OnFrame(KnownChannel channel, MeasuredFrame frame) =>
        Add(channel.Name, () => ResultMessages.Of(channel.Name, frame, metrics));

    private void OnAlarm(AlarmView alarm) => Add(alarm.Channel, () => ResultMessages.Of(alarm));

    private void OnChannel(ChannelView channel) => Add(channel.Name, () => ResultMessages.Of(channel));

    private void OnRemoved(string name) =>
        Add(name, () => new WatchResponse { Channel = new ChannelReport { Name = name, Removed = true } });

    private void Add(string channel, Func<WatchResponse> build)
    {
        if (Wants(channel) && !queue.Writer.TryWrite(build))
        {
            queue.Writer.TryComplete();
        }
    }
}
