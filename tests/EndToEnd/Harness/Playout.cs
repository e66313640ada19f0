using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Framewatch.Harness;

/// <summary>
/// A head-end on loopback: sends a transport stream at a constant rate, round and round, seven packets at a time.
/// </summary>
internal sealed class Playout : IDisposable
{
    public const int DatagramBytes = 7 * 188;
    private const int RtpHeader = 12;
    private const int FirstVideoPid = 0x100;

    private static readonly HashSet<int> Given = [];

    private readonly Socket socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly byte[] stream;
    private readonly SocketAddress[] targets;
    private readonly double perSecond;
    private readonly bool rtp;
    private readonly Thread thread;
    private volatile bool stopping;
    private long sent;

    public Playout(string file, long bitsPerSecond, bool rtp, params IEnumerable<int> ports)
    {
        (stream, perSecond, this.rtp) = (File.ReadAllBytes(file), bitsPerSecond / 8.0 / DatagramBytes, rtp);
        targets = [.. ports.Select(port => new IPEndPoint(IPAddress.Loopback, port).Serialize())];
        (thread = new Thread(Run) { IsBackground = true }).Start();
    }

    /// <summary>Leaves out every so many datagrams; 0 for none.</summary>
    public int LoseOneIn { get; set; }

    /// <summary>Scrambles the first programme's video.</summary>
    public bool Scrambles { get; set; }

    /// <summary>Datagrams so far, to each port.</summary>
    public long Sent => Volatile.Read(ref sent);

    /// <summary>A port that is free now, and that this process has not been given before.</summary>
    public static int FreePort()
    {
        using var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var port = ((IPEndPoint)probe.Client.LocalEndPoint!).Port;
        lock (Given)
        {
            return Given.Add(port) ? port : FreePort();
        }
    }

    public void Dispose()
    {
        stopping = true;
        thread.Join();
        socket.Dispose();
    }

    private static void Scramble(Span<byte> packets)
    {
        for (; !packets.IsEmpty; packets = packets[188..])
        {
            if ((BinaryPrimitives.ReadUInt16BigEndian(packets[1..]) & 0x1FFF) == FirstVideoPid && (packets[3] & 0x10) != 0)
            {
                packets[3] |= 0x80;
                packets[((packets[3] & 0x20) != 0 ? 5 + packets[4] : 4)..188].Fill(0xA5);
            }
        }
    }

    private void Run()
    {
        var datagram = new byte[RtpHeader + DatagramBytes];
        (datagram[0], datagram[1]) = (0x80, 33);
        for (var clock = Stopwatch.StartNew(); !stopping; Thread.Sleep(1))
        {
            for (; sent < clock.Elapsed.TotalSeconds * perSecond && !stopping; Volatile.Write(ref sent, sent + 1))
            {
                BinaryPrimitives.WriteUInt16BigEndian(datagram.AsSpan(2), (ushort)sent);
                BinaryPrimitives.WriteUInt32BigEndian(datagram.AsSpan(4), (uint)(long)(sent * 90_000 / perSecond));
                stream.AsSpan((int)(sent % (stream.Length / DatagramBytes)) * DatagramBytes, DatagramBytes)
                    .CopyTo(datagram.AsSpan(RtpHeader));
                Scramble(Scrambles ? datagram.AsSpan(RtpHeader) : default);
                foreach (var target in LoseOneIn is > 0 and var period && sent % period == 0 ? [] : targets)
                {
                    socket.SendTo(datagram.AsSpan(rtp ? 0 : RtpHeader), SocketFlags.None, target);
                }
            }
        }
    }
}
