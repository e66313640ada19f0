using System.Buffers;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace Framewatch.Benchmarks;

/// <summary>
/// Carries one TCP connection over loopback at a fixed rate and delay in each direction. Its queue has no end, which is
/// the worst case for a sender: nothing but the delay tells it that the link is full.
/// </summary>
internal sealed class ThrottlingProxy : IAsyncDisposable
{
    private const int SegmentBytes = 1460;

    // TCP and IP headers count against the link too.
    private const int HeaderBytes = 40;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stop = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly double bitsPerSecond;
    private readonly TimeSpan delay;
    private readonly int segmentsAtOnce;
    private readonly Task running;

    /// <summary>A fast link needs many segments at once, or the proxy itself would be the limit.</summary>
    public ThrottlingProxy(Uri target, double bitsPerSecond, TimeSpan delay, int segmentsAtOnce = 1)
    {
        this.segmentsAtOnce = segmentsAtOnce;
        (this.bitsPerSecond, this.delay) = (bitsPerSecond, delay);
        listener.Start();
        Address = new Uri($"http://{listener.LocalEndpoint}");
        running = RunAsync(target);
    }

    public Uri Address { get; }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        listener.Dispose();
        stop.Dispose();
    }

    private async Task RunAsync(Uri target)
    {
        using var client = await listener.AcceptTcpClientAsync(stop.Token);
        using var server = new TcpClient { NoDelay = client.NoDelay = true };
        await server.ConnectAsync(target.Host, target.Port, stop.Token);
        await Task.WhenAny(
            CarryAsync(client.GetStream(), server.GetStream()), CarryAsync(server.GetStream(), client.GetStream()));
    }

    private async Task CarryAsync(Stream from, Stream to)
    {
        var link = Channel.CreateUnbounded<(byte[] Bytes, int Length, TimeSpan Due)>();
        var delivering = DeliverAsync(link.Reader, to);
        var (buffer, busyUntil) = (new byte[segmentsAtOnce * SegmentBytes], TimeSpan.Zero);
        while (await from.ReadAsync(buffer, stop.Token) is var length and > 0)
        {
            var headers = ((length + SegmentBytes - 1) / SegmentBytes) * HeaderBytes;
            busyUntil = (busyUntil > clock.Elapsed ? busyUntil : clock.Elapsed)
                + TimeSpan.FromSeconds(8 * (length + headers) / bitsPerSecond);
            var bytes = ArrayPool<byte>.Shared.Rent(length);
            buffer.AsSpan(0, length).CopyTo(bytes);
            link.Writer.TryWrite((bytes, length, busyUntil + delay));
        }

        link.Writer.Complete();
        await delivering;
    }

    private async Task DeliverAsync(ChannelReader<(byte[] Bytes, int Length, TimeSpan Due)> link, Stream to)
    {
        await foreach (var (bytes, length, due) in link.ReadAllAsync(stop.Token))
        {
            if (due - clock.Elapsed is { Ticks: > 0 } wait)
            {
                await Task.Delay((int)Math.Ceiling(wait.TotalMilliseconds), stop.Token);
            }

            await to.WriteAsync(bytes.AsMemory(0, length), stop.Token);
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }
}
