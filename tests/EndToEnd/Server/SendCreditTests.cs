using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class SendCreditTests
{
    /// <summary>What 900 Mbit/s puts on a link in 50 ms.</summary>
    private const long LongLinkBytes = 900_000_000 / 8 / 20;

    [Fact]
    public async Task Half_of_the_window_that_a_server_offers_fills_a_long_link()
    {
        await using var server = await TestServer.StartAsync();
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, server.GrpcAddress.Port);
        var (link, header) = (client.GetStream(), new byte[9]);
        byte[] greeting = [.. "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"u8, 0, 0, 0, 4, 0, 0, 0, 0, 0];
        await link.WriteAsync(greeting);
        await link.ReadExactlyAsync(header);
        var settings = new byte[header[2]];
        await link.ReadExactlyAsync(settings);

        // SETTINGS_INITIAL_WINDOW_SIZE is number 4.
        var window = BinaryPrimitives.ReadInt32BigEndian(settings.Chunk(6).Single(s => s[1] == 4).AsSpan(2));
        Assert.InRange(window / 2, LongLinkBytes, SendCredit.MostBytes);
    }
}
