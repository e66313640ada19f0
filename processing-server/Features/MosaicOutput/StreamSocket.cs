using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using Framewatch.Media;

namespace Framewatch.Server.Features;

/// <summary>Sends transport packets to one address, bare or in RTP (RFC 2250).</summary>
internal sealed class StreamSocket : IDisposable
{
    /// <summary>Seven packets, the most that fit in an Ethernet frame.</summary>
    public const int PayloadBytes = 7 * 188;

    private const int RtpHeaderBytes = 12;
    private const byte RtpVersion2 = 0x80;
    private const byte Mp2tPayload = 33;

    private readonly Socket socket;
    private readonly SocketAddress target;
    private readonly byte[] datagram;
    private ushort sequence = (ushort)Random.Shared.Next();

    /// <exception cref="SocketException">The host is unknown.</exception>
    /// <exception cref="MediaException">The interface is.</exception>
    public StreamSocket(Uri url, string interfaceName, int ttl)
    {
        var address = Dns.GetHostAddresses(url.IdnHost).MinBy(found => found.AddressFamily)
            ?? throw new SocketException((int)SocketError.HostNotFound);
        var six = address.AddressFamily == AddressFamily.InterNetworkV6;
        var index = interfaceName == "" ? 0 : NetworkCards.IndexOf(interfaceName, six);
        var level = six ? SocketOptionLevel.IPv6 : SocketOptionLevel.IP;
        target = new IPEndPoint(address, url.Port).Serialize();

        // It is not connected, so a receiver that is away causes no errors.
        socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { SendTimeout = 1000 };
        socket.SetSocketOption(level, SocketOptionName.MulticastTimeToLive, ttl);
        if (index != 0)
        {
            socket.SetSocketOption(level, SocketOptionName.MulticastInterface, six ? index : IPAddress.HostToNetworkOrder(index));
        }

        datagram = new byte[(url.Scheme == "rtp" ? RtpHeaderBytes : 0) + PayloadBytes];
        datagram[0] = RtpVersion2;
        datagram[1] = Mp2tPayload;
        Random.Shared.NextBytes(datagram.AsSpan(8, 4));
    }

    /// <summary>What <see cref="Send"/> sends.</summary>
    public Span<byte> Payload => datagram.AsSpan(^PayloadBytes);

    /// <param name="due">When the datagram belongs, from the start of the stream.</param>
    public void Send(TimeSpan due)
    {
        if (datagram.Length > PayloadBytes)
        {
            BinaryPrimitives.WriteUInt16BigEndian(datagram.AsSpan(2), sequence++);
            BinaryPrimitives.WriteUInt32BigEndian(datagram.AsSpan(4), (uint)(long)(due.TotalSeconds * 90_000));
        }

        socket.SendTo(datagram, SocketFlags.None, target);
    }

    public void Dispose() => socket.Dispose();
}
