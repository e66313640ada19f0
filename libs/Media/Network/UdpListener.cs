using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Framewatch.Media;

/// <summary>Opens the socket of a <see cref="UdpAddress"/>. The numbers are those of Linux's headers.</summary>
internal static class UdpListener
{
    private const int SocketLevel = 1;
    private const int ForceReceiveBuffer = 33;
    private const int IPv4Level = 0;
    private const int IPv6Level = 41;
    private const int JoinGroup = 42;
    private const int JoinSourceGroup = 46;
    private const int IPv4MulticastAll = 49;
    private const int IPv6MulticastAll = 29;

    /// <summary>A <c>sockaddr_storage</c>.</summary>
    private const int AddressBytes = 128;

    /// <exception cref="MediaException">The system refuses.</exception>
    public static Socket Open(UdpAddress address)
    {
        Socket? socket = null;
        try
        {
            socket = new Socket(address.Endpoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            SizeBuffer(socket, address.BufferBytes);
            DatagramBatch.Prepare(socket);
            if (address.IsMulticast)
            {
                Join(socket, address);
            }
            else
            {
                socket.Bind(address.Endpoint);
            }

            return socket;
        }
        catch (Exception error)
        {
            socket?.Dispose();
            throw error is SocketException refusal ? Explain(refusal, address) : error;
        }
    }

    private static MediaException Explain(SocketException error, UdpAddress address) => new(error.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => "the port is in use by another program",
        SocketError.AddressNotAvailable when !address.IsMulticast =>
            $"the address is neither a multicast group nor one of this machine; write udp://@:{address.Endpoint.Port} for any",
        SocketError.NoBufferSpaceAvailable =>
            "the system allows no more joins; raise net.ipv4.igmp_max_msf or net.core.optmem_max",
        _ when address is { IsMulticast: true, Interface: null } =>
            $"the group cannot be joined ({error.Message}); name an interface, as in ?interface=eth1",
        _ => $"cannot be opened: {error.Message}",
    });

    private static void SizeBuffer(Socket socket, int bytes)
    {
        try
        {
            socket.SetRawSocketOption(SocketLevel, ForceReceiveBuffer, BitConverter.GetBytes(bytes));
        }
        catch (SocketException)
        {
            // Without CAP_NET_ADMIN, net.core.rmem_max is the limit.
            socket.ReceiveBufferSize = bytes;
        }
    }

    /// <summary>
    /// Binding to the group keeps groups that share a port apart. Without the "all" option, the socket also gets nothing
    /// that only another socket asked for, such as the same group on a second interface.
    /// </summary>
    private static void Join(Socket socket, UdpAddress address)
    {
        var group = address.Endpoint.Address;
        var isV6 = group.AddressFamily == AddressFamily.InterNetworkV6;
        var (level, index) = (isV6 ? IPv6Level : IPv4Level, address.Interface is { } name ? NetworkCards.IndexOf(name, isV6) : 0);
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
        socket.SetRawSocketOption(level, isV6 ? IPv6MulticastAll : IPv4MulticastAll, BitConverter.GetBytes(0));
        socket.Bind(new IPEndPoint(isV6 ? new IPAddress(group.GetAddressBytes(), index) : group, address.Endpoint.Port));
        if (address.Sources.Count == 0)
        {
            socket.SetRawSocketOption(level, JoinGroup, Request(index, group));
        }

        foreach (var source in address.Sources.Distinct())
        {
            socket.SetRawSocketOption(level, JoinSourceGroup, Request(index, group, source));
        }
    }

    /// <summary>A <c>group_req</c> or <c>group_source_req</c> of RFC 3678.</summary>
    private static byte[] Request(int index, params IPAddress[] addresses)
    {
        var request = new byte[sizeof(long) + addresses.Length * AddressBytes];
        MemoryMarshal.Write(request, index);
        foreach (var (place, address) in addresses.Index())
        {
            new IPEndPoint(address, 0).Serialize().Buffer.Span.CopyTo(request.AsSpan(sizeof(long) + place * AddressBytes));
        }

        return request;
    }
}
