using System.Net;
using System.Net.Sockets;

namespace Framewatch.Harness;

/// <summary>Carries TCP connections to a port on loopback. Cut, it carries nothing and closes nothing, as a real one.</summary>
internal sealed class Cable : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stop = new();
    private volatile bool isCut;

    public Cable()
    {
        listener.Start();
        _ = AcceptAsync(stop.Token);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public int TargetPort { get; set; }

    public bool IsCut
    {
        get => isCut;
        set => isCut = value;
    }

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAsync(CancellationToken cancel)
    {
        while (true)
        {
            _ = ConnectAsync(await listener.AcceptTcpClientAsync(cancel), cancel);
        }
    }

    private async Task ConnectAsync(TcpClient accepted, CancellationToken cancel)
    {
        using TcpClient client = accepted, server = new() { NoDelay = accepted.NoDelay = true };
        await WhenWholeAsync(cancel);
        await server.ConnectAsync(IPAddress.Loopback, TargetPort, cancel);
        await Task.WhenAny(
            CarryAsync(client.GetStream(), server.GetStream(), cancel),
            CarryAsync(server.GetStream(), client.GetStream(), cancel));
        await WhenWholeAsync(cancel);
    }

    private async Task CarryAsync(Stream from, Stream to, CancellationToken cancel)
    {
        var buffer = new byte[64 << 10];
        while (await from.ReadAsync(buffer, cancel) is var length and > 0)
        {
            await WhenWholeAsync(cancel);
            await to.WriteAsync(buffer.AsMemory(0, length), cancel);
        }
    }

    private async Task WhenWholeAsync(CancellationToken cancel)
    {
        while (isCut)
        {
            await Task.Delay(50, cancel);
        }
    }
}
