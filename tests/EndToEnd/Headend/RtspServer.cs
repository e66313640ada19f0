using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Framewatch.EndToEndTests;

/// <summary>Plays a transport stream once to one client, as RTP inside the RTSP connection. FFmpeg has no such server.</summary>
internal static class RtspServer
{
    private const string Description = "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Test\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
        + "m=video 0 RTP/AVP 33\r\na=control:track\r\n";

    public static async Task ServeAsync(TcpListener listener, byte[] stream)
    {
        using var client = await listener.AcceptTcpClientAsync();
        var link = client.GetStream();
        using var requests = new StreamReader(link, Encoding.ASCII);
        using var silent = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var port = ((IPEndPoint)silent.Client.LocalEndPoint!).Port;
        var payloads = stream.Chunk(Playout.DatagramBytes).Index();
        var overUdp = false;
        while (await requests.ReadLineAsync() is { } request && request.Split(' ')[0] is var method
            && (method != "TEARDOWN" || overUdp))
        {
            var headers = new WebHeaderCollection();
            while (await requests.ReadLineAsync() is { Length: > 0 } header)
            {
                headers.Add(header);
            }

            var answer = method switch
            {
                "DESCRIBE" => $"Content-Type: application/sdp\r\nContent-Length: {Description.Length}\r\n\r\n{Description}",

                // A request for UDP is granted and nothing is sent, as if a firewall dropped it.
                "SETUP" when (overUdp = !headers["Transport"]!.Contains("TCP", StringComparison.Ordinal)) =>
                    $"Session: 1\r\nTransport: {headers["Transport"]};server_port={port}-{port}\r\n\r\n",
                "SETUP" => "Session: 1\r\nTransport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n\r\n",
                _ => "\r\n",
            };
            await link.WriteAsync(Encoding.ASCII.GetBytes($"RTSP/1.0 200 OK\r\nCSeq: {headers["CSeq"]}\r\n{answer}"));
            foreach (var (number, payload) in method == "PLAY" && !overUdp ? payloads : [])
            {
                byte[] packet = [(byte)'$', 0, 0, 0, 0x80, 33, .. new byte[10], .. payload];
                BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(2), (ushort)(packet.Length - 4));
                BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(6), (ushort)number);
                await link.WriteAsync(packet);
            }
        }
    }
}
