using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// A handle to a UDP or RTP multiplex. All handles to one address in this process share one socket, whose transport checks
/// run for as long as any of them lasts, whether or not anything is decoded. Any thread may ask it.
/// </summary>
public sealed class Multiplex : IDisposable
{
    /// <summary>What a socket asks the system for, unless its address has a <c>buffer_size</c>.</summary>
    public const int SocketBufferBytes = 8 << 20;

    private static readonly Dictionary<string, (MultiplexReceiver Receiver, int Handles)> Shared = [];

    private readonly UdpAddress address;
    private readonly MultiplexReceiver receiver;
    private MultiplexTap? tap;
    private bool disposed;

    private Multiplex(UdpAddress address, MultiplexReceiver receiver)
    {
        this.address = address;
        this.receiver = receiver;
    }

    public TransportMonitor Monitor => receiver.Monitor;

    public NetworkCounts Network => receiver.Counts;

    /// <summary>The time since the last packet, or since the socket was opened.</summary>
    public TimeSpan Silence => receiver.Silence;

    /// <summary>The programme that the input names, if it does.</summary>
    public int? Program => address.Program;

    /// <summary>Whether the input is one that <see cref="Open"/> takes.</summary>
    public static bool Carries(MediaInput input) => input is { Kind: InputKind.Url, Scheme: "udp" or "rtp" };

    /// <summary>The address as it was understood, for people. It holds no secret, since no such option is taken.</summary>
    /// <exception cref="MediaException">It is malformed.</exception>
    public static string Describe(MediaInput input)
    {
        var address = UdpAddress.Of(input);
        return $"{input.Scheme}://{address.Endpoint}"
            + (address.Sources.Count > 0 ? $" from {string.Join(" or ", address.Sources)}" : "")
            + (address.Interface is { } name ? $" on {name}" : "")
            + (address.Program is { } number ? $", programme {number}" : "");
    }

    /// <summary>What is wrong with the address as it is written, or null.</summary>
    public static string? Problem(MediaInput input)
    {
        try
        {
            _ = UdpAddress.Of(input);
            return null;
        }
        catch (MediaException error)
        {
            return error.Message;
        }
    }

    /// <exception cref="MediaException">The address is malformed, or the system refuses it.</exception>
    public static Multiplex Open(MediaInput input)
    {
        var address = UdpAddress.Of(input);
        lock (Shared)
        {
            var (receiver, handles) = Shared.GetValueOrDefault(address.Key);
            receiver ??= new MultiplexReceiver(address);
            Shared[address.Key] = (receiver, handles + 1);
            return new Multiplex(address, receiver);
        }
    }

    public void Dispose()
    {
        lock (Shared)
        {
            if (disposed)
            {
                return;
            }

            disposed = true;
            if (tap is not null)
            {
                receiver.Detach(tap);
                tap.Dispose();
            }

            var handles = Shared[address.Key].Handles - 1;
            Shared[address.Key] = (receiver, handles);
            if (handles == 0)
            {
                Shared.Remove(address.Key);
                receiver.Dispose();
            }
        }
    }

    /// <summary>The bytes from now on.</summary>
    internal MultiplexTap Listen()
    {
        tap = new MultiplexTap();
        receiver.Attach(tap);
        return tap;
    }
}
