using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Framewatch.Media;

/// <summary>Where a <c>udp://</c> or <c>rtp://</c> input listens, written as for FFmpeg or as for VLC.</summary>
/// <param name="Endpoint">A multicast group, one of this machine's addresses, or any.</param>
/// <param name="Interface">The name or an address of the interface to join on; null leaves it to the routing table.</param>
/// <param name="Sources">The only senders to accept; empty for any.</param>
/// <param name="BufferBytes">The socket's buffer.</param>
/// <param name="Program">The programme, if the address names one.</param>
internal sealed record UdpAddress(
    IPEndPoint Endpoint, string? Interface, IReadOnlyList<IPAddress> Sources, int BufferBytes, int? Program)
{
    /// <summary>VLC's, which its playlists leave out.</summary>
    private const int DefaultPort = 1234;

    /// <summary>These tune FFmpeg's own receiver, and mean nothing to ours.</summary>
    private static readonly string[] Ignored =
        ["fifo_size", "overrun_nonfatal", "reuse", "reuse_socket", "pkt_size", "timeout", "ttl"];

    public bool IsMulticast =>
        Endpoint.Address.IsIPv6Multicast || Endpoint.Address.GetAddressBytes() is [>= 224 and < 240, _, _, _];

    /// <summary>Inputs with the same key share a socket.</summary>
    public string Key => $"{Endpoint} {Interface} {string.Join(',', Sources.Select(source => $"{source}").Order())}";

    /// <exception cref="MediaException">It is malformed.</exception>
    public static UdpAddress Of(MediaInput input)
    {
        var parts = input.Address.TrimStart('/').Split('?', 2);
        var options = parts.Skip(1).SelectMany(query => query.Split('&', StringSplitOptions.RemoveEmptyEntries))
            .Select(pair => pair.Split('=', 2))
            .Select(pair => (pair[0], Uri.UnescapeDataString(pair.ElementAtOrDefault(1) ?? "")))
            .Concat(input.Options.Select(option => (option.Key, option.Value)));
        var at = parts[0].LastIndexOf('@');
        var address = new UdpAddress(
            ParseEndpoint(parts[0][(at + 1)..].TrimEnd('/')), input.Interface, ParseSources(parts[0][..Math.Max(0, at)]),
            Multiplex.SocketBufferBytes, null);
        foreach (var (name, value) in options)
        {
            address = name switch
            {
                "interface" or "localaddr" => address with { Interface = value },
                "sources" or "source" => address with { Sources = ParseSources(value) },
                "buffer_size" => address with { BufferBytes = Number(value, 1, 1 << 30, name) },
                "program" => address with { Program = Number(value, 0, ushort.MaxValue, name) },
                _ when Ignored.Contains(name) => address,
                _ => throw new MediaException(
                    "an option is unknown; UDP and RTP take interface, sources, program and buffer_size"),
            };
        }

        if (address.Sources.Any(source => !address.IsMulticast || source.AddressFamily != address.Endpoint.AddressFamily))
        {
            throw new MediaException("a source can be named only for a multicast group, and in the group's IP version");
        }

        return address with
        {
            Interface = address.IsMulticast ? address.Interface : null,
            Program = input.Program ?? address.Program,
        };
    }

    private static IPEndPoint ParseEndpoint(string text)
    {
        var colon = text.LastIndexOf(':') is var last && last > text.LastIndexOf(']') ? last : text.Length;
        var port = colon == text.Length ? DefaultPort : Number(text[(colon + 1)..], 1, ushort.MaxValue, "the port");
        return new IPEndPoint(colon == 0 ? IPAddress.Any : Resolve(text[..colon].Trim('[', ']')), port);
    }

    private static IPAddress[] ParseSources(string text) =>
        [.. text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(source => ParseAddress(source.Trim('[', ']')) ?? throw new MediaException("a source must be an IP address"))];

    /// <summary>The system would read 239.1.1 as 239.1.0.1, and 010 as 8. Operators who write 239.001.001.010 mean ten.</summary>
    private static IPAddress? ParseAddress(string text)
    {
        if (text.Contains(':'))
        {
            return IPAddress.TryParse(text, out var address) ? address : null;
        }

        var parts = text.Split('.');
        return parts.Length == 4 && parts.All(part => byte.TryParse(part, NumberStyles.None, null, out _))
            ? new IPAddress([.. parts.Select(part => byte.Parse(part, CultureInfo.InvariantCulture))])
            : null;
    }

    private static IPAddress Resolve(string host)
    {
        try
        {
            return ParseAddress(host)
                ?? (host.Any(char.IsAsciiLetter) ? Dns.GetHostAddresses(host).MinBy(address => address.AddressFamily) : null)
                ?? throw new MediaException("the address is not an IP address such as 239.1.1.1");
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new MediaException("the host's name is not known; give a multicast group or an address of this machine");
        }
    }

    private static int Number(string text, int min, int max, string what) =>
        int.TryParse(text, NumberStyles.None, null, out var number) && number >= min && number <= max
            ? number
            : throw new MediaException($"{what} must be a number from {min} to {max}");
}
