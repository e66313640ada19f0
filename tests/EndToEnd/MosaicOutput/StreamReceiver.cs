using System.Net;
using System.Net.Sockets;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.EndToEndTests;

/// <summary>Keeps the datagrams that arrive at a loopback port.</summary>
internal sealed class StreamReceiver : IDisposable
{
    private readonly UdpClient socket = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly TempFolder folder = new();
    private readonly List<byte[]> datagrams = [];

    public StreamReceiver()
    {
        socket.Client.ReceiveBufferSize = 4 << 20;
        new Thread(Receive) { IsBackground = true }.Start();
    }

    public string Address => $"{socket.Client.LocalEndPoint}";

    public byte[][] Datagrams
    {
        get
        {
            lock (datagrams)
            {
                return [.. datagrams];
            }
        }
    }

    /// <summary>Writes the transport packets of the datagrams from <paramref name="first"/> on, and gives the path.</summary>
    public string Save(int first = 0)
    {
        File.WriteAllBytes(
            folder["received.ts"], [.. Datagrams.Skip(first).SelectMany(datagram => datagram[(datagram.Length % 188)..])]);
        return folder["received.ts"];
    }

    /// <summary>Tunes in anew, as a receiver would, until it decodes a picture that is as wanted.</summary>
    public async Task SeesAsync(Func<Frame, bool> wanted, string what)
    {
        // At the lowest bit rate, these hold over two seconds, and so a key frame.
        const int Enough = 110;
        await Wait.ForAsync(
            async () =>
            {
                var first = Datagrams.Length;
                await Wait.UntilAsync(() => Datagrams.Length >= first + Enough);
                using var reader = MediaReader.Open(new MediaInput(Save(first)));
                using var frame = reader.Read()!;
                return wanted(frame);
            },
            seen => seen,
            what);
    }

    public void Dispose()
    {
        socket.Dispose();
        folder.Dispose();
    }

    private void Receive()
    {
        try
        {
            for (IPEndPoint? sender = null; ;)
            {
                var datagram = socket.Receive(ref sender);
                lock (datagrams)
                {
                    datagrams.Add(datagram);
                }
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The test is over.
        }
    }
}
