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
    private readonly Task running;

    public ThrottlingProxy(Uri target, double bitsPerSecond, TimeSpan delay)
    {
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
        var link = Channel.CreateUnbounded<(byte[] Bytes, TimeSpan Due)>();
        var delivering = DeliverAsync(link.Reader, to);
        var (buffer, busyUntil) = (new byte[SegmentBytes], TimeSpan.Zero);
        while (await from.ReadAsync(buffer, stop.Token) is var length and > 0)
        {
            busyUntil = (busyUntil > clock.Elapsed ? busyUntil : clock.Elapsed)
                + TimeSpan.FromSeconds(8 * (length + HeaderBytes) / bitsPerSecond);
            link.Writer.TryWrite((buffer[..length], busyUntil + delay));
        }

        link.Writer.Complete();
        await delivering;
    }

    private async Task DeliverAsync(ChannelReader<(byte[] Bytes, TimeSpan Due)> link, Stream to)
    {
        await foreach (var (bytes, due) in link.ReadAllAsync(stop.Token))
        {
            if (due - clock.Elapsed is { Ticks: > 0 } wait)
            {
                await Task.Delay((int)Math.Ceiling(wait.TotalMilliseconds), stop.Token);
            }

            await to.WriteAsync(bytes, stop.Token);
        }
    }
}
