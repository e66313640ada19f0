using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>
/// Reports a channel's transport checks once a second. A UDP or RTP channel holds its multiplex all the time, so its
/// reports go on while nothing is decoded. Any other is checked as far as its reader has read.
/// </summary>
internal sealed class TransportWatch : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>Long enough that a node which was itself suspended has read its sockets again.</summary>
    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private readonly ChannelSettings channel;
    private readonly Outbox outbox;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly ITimer timer;
    private Multiplex? multiplex;
    private MediaReader? reader;
    private TransportSample? last;
    private TransportStatus? pending;
    private DateTimeOffset since;
    private long playedFaults;
    private bool wasDropping;

    public TransportWatch(ChannelSettings channel, Outbox outbox, TimeProvider time, ILogger log)
    {
        this.channel = channel;
        this.outbox = outbox;
        this.time = time;
        this.log = log;
        since = time.GetUtcNow();
        timer = time.CreateTimer(_ => Report(), null, Interval, Interval);
    }

    /// <summary>False while the multiplex has carried nothing at all, which may only mean that it has just been joined.</summary>
    public bool HasSignal => multiplex is not { Network.Datagrams: 0 };

    /// <summary>Opens the channel's multiplex, if it has one and has not done so yet.</summary>
    /// <exception cref="MediaException">The socket cannot be opened.</exception>
    public void Listen()
    {
        if (multiplex is null && Multiplex.Carries(channel.Input))
        {
            var opened = Multiplex.Open(channel.Input);
            lock (gate)
            {
                multiplex = opened;
                since = time.GetUtcNow();
                last = Sample();
            }
        }
    }

    /// <summary>Why decoding would give no picture, where the multiplex shows that.</summary>
    public MediaException? KnownFailure() =>
        multiplex?.Silence > MaxSilence ? new MediaException("no packet arrives", MediaProblem.Stalled)
        : multiplex?.Monitor.Programme(multiplex.Program) is { Scrambled: true } ? MediaException.Scrambled()
        : null;

    /// <summary>Follows a reader that has just been opened; null before it is closed.</summary>
    public void Follow(MediaReader? next)
    {
        lock (gate)
        {
            if (multiplex is null)
            {
                Accumulate();
                since = pending is null ? time.GetUtcNow() : since;
                reader = next;
                last = null;
            }
        }
    }

    /// <summary>A recording is read seconds ahead of its pictures, so its faults count as they are played.</summary>
    public void AddPlayedFaults(int faults) => Interlocked.Add(ref playedFaults, faults);

    /// <summary>Sends the last report.</summary>
    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            Report();
            multiplex?.Dispose();
            multiplex = null;
            reader = null;
        }
    }

    private TransportSample? Sample() =>
        multiplex is not null ? TransportSample.Of(multiplex.Monitor, multiplex.Program, multiplex.Network)
        : reader?.Monitor is { } monitor ? TransportSample.Of(monitor, reader.TransportProgram, network: null)
        : null;

    private void Accumulate()
    {
        var played = Interlocked.Exchange(ref playedFaults, 0);
        if (Sample() is { } sample)
        {
            var status = sample.Since(last);
            status.Faults = reader is { SetsPace: false } ? played : status.Faults;
            pending = pending is null ? status : ReportQueue.Merge(pending, status);
            last = sample;
        }
    }

    private void Report()
    {
        lock (gate)
        {
            Accumulate();

            // A recording that has been read ahead is not a silent feed; its report waits for the next packets.
            if (reader is { SetsPace: false } && pending is { Faults: 0 } && pending.Counts.GetValueOrDefault("packets") == 0)
            {
                return;
            }

            var now = time.GetUtcNow();
            if (pending is { } status)
            {
                status.StartUtcUs = Wire.ToMicroseconds(since);
                status.EndUtcUs = Wire.ToMicroseconds(now);
                var drops = status.Counts.GetValueOrDefault("socket_drops");
                if (drops > 0 && !wasDropping)
                {
                    log.SocketDrops(channel.Name, drops);
                }

                wasDropping = drops > 0;
                outbox.Add(status);
            }

            pending = null;
            since = now;
        }
    }
}
