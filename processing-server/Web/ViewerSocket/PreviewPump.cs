using System.Buffers;
using System.Threading.Channels;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

/// <summary>A preview that a viewer wants, with its width in device pixels.</summary>
internal sealed record TileRequest(string Channel, double Width);

/// <summary>Sends one viewer the newest picture of each of its tiles in turn, as fast as its link acknowledges them.</summary>
internal sealed class PreviewPump(SendQueue queue, ChannelRegistry registry, PreviewWorkers workers, TimeProvider time)
{
    // Finds the channels that appear after the view was sent.
    private static readonly TimeSpan Recheck = TimeSpan.FromMilliseconds(250);

    private readonly Channel<bool> wake = Channel.CreateBounded<bool>(1);
    private readonly Lock gate = new();
    private readonly LinkWindow window = new();
    private readonly SizeGovernor governor = new();
    private readonly long started = time.GetTimestamp();
    private Dictionary<string, Tile> tiles = [];

    public bool Limited => governor.Limited;

    private TimeSpan Now => time.GetElapsedTime(started);

    public bool Shows(string channel) => Volatile.Read(ref tiles).ContainsKey(channel);

    public void View(IEnumerable<TileRequest> requests)
    {
        lock (gate)
        {
            var next = new Dictionary<string, Tile>();
            foreach (var request in requests.GroupBy(request => request.Channel))
            {
                var tile = tiles.GetValueOrDefault(request.Key) ?? new Tile(Wake);
                next[request.Key] = tile;
                tile.Step = PreviewSize.StepFor((int)request.Max(one => one.Width));
            }

            foreach (var gone in tiles.Values.Except(next.Values))
            {
                gone.Follow(null);
            }

            tiles = next;
        }

        Wake();
    }

    public void Acknowledge(uint sequence)
    {
        lock (gate)
        {
            window.Acknowledge(sequence, Now);
        }

        Wake();
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        await using var recheck = time.CreateTimer(_ => Wake(), null, Recheck, Recheck);
        while (await wake.Reader.ReadAsync(cancel))
        {
            while (Next() is var (tile, channel, size))
            {
                var serial = channel.Pictures.Serial;
                var preview = await channel.Pictures.TakeAsync(size, workers, cancel);
                lock (gate)
                {
                    tile.Serial = Math.Max(serial, preview?.Serial ?? 0);
                    tile.SentStep = size.Step;
                    if (preview is { } taken)
                    {
                        Send(tile, channel, taken, size);
                    }
                }

                // Encoding is synchronous: without this, a busy pump would keep its thread from the channels' loops.
                await Task.Yield();
            }
        }
    }

    /// <summary>Another server's picture at this size may be the same as before, when one at another size has arrived.</summary>
    private void Send(Tile tile, KnownChannel channel, Preview preview, PreviewSize size)
    {
        if (tile.Shown == (preview.Serial, size))
        {
            ArrayPool<byte>.Shared.Return(preview.Buffer);
            return;
        }

        var message = ViewerMessages.Frame(preview, channel.Id, window.NextSequence);
        tile.Shown = (preview.Serial, size);
        tile.SentAt = Now;
        window.Sent(message.Length, Now);
        governor.Sent();
        queue.Post(message, preview.Buffer);
    }

    private void Wake() => wake.Writer.TryWrite(true);

    /// <summary>The tile that has waited longest with something new to show, if the link has room for it.</summary>
    private (Tile, KnownChannel, PreviewSize)? Next()
    {
        lock (gate)
        {
            Tile? oldest = null;
            foreach (var (name, tile) in tiles)
            {
                // A picture that no longer changes is sent again when it may be larger.
                if (tile.Follow(registry.Find(name)) is { Pictures.Serial: > 0 and var serial } channel
                    && (serial != tile.Serial || tile.SentStep < tile.Step))
                {
                    governor.Waiting(channel.Id, tile.Step);
                    var due = serial != tile.Serial || tile.SentStep < governor.SizeFor(tile.Step).Step;
                    if (due && (oldest is null || tile.SentAt < oldest.SentAt))
                    {
                        oldest = tile;
                    }
                }
            }

            governor.Update(oldest is not null && !window.HasRoom, Now);
            return oldest is not null && window.HasRoom ? (oldest, oldest.Channel!, governor.SizeFor(oldest.Step)) : null;
        }
    }

    private sealed class Tile(Action wake)
    {
        public KnownChannel? Channel { get; private set; }

        public int Step { get; set; }

        public long Serial { get; set; }

        public (long Serial, PreviewSize Size) Shown { get; set; }

        public int SentStep { get; set; }

        public TimeSpan SentAt { get; set; }

        public KnownChannel? Follow(KnownChannel? channel)
        {
            if (channel != Channel)
            {
                Channel?.Pictures.Changed -= wake;
                channel?.Pictures.Changed += wake;
                Channel = channel;
                Serial = 0;
                Shown = default;
            }

            return channel;
        }
    }
}
