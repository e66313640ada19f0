using System.Buffers;
using System.Diagnostics;
using System.Net.Sockets;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>One socket and its thread: checks all that comes, and copies it to the decoders that listen.</summary>
internal sealed class MultiplexReceiver : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly Socket socket;
    private readonly Thread thread;
    private readonly DatagramReader datagrams;
    private readonly ArrayBufferWriter<byte> gathered = new();
    private readonly List<MultiplexTap> taps = [];
    private volatile NetworkCounts counts = new(0, 0, null);
    private volatile bool stopping;
    private long lastBytesAt = Stopwatch.GetTimestamp();
    private uint dropsSeen;

    public MultiplexReceiver(UdpAddress address)
    {
        socket = UdpListener.Open(address);
        datagrams = new DatagramReader(bytes => gathered.Write(bytes));
        thread = new Thread(Run) { IsBackground = true, Name = "multiplex" };
        thread.Start();
    }

    public TransportMonitor Monitor { get; } = new();

    public NetworkCounts Counts => counts;

    /// <summary>The time since the last bytes, or since the socket was opened.</summary>
    public TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref lastBytesAt));

    public void Attach(MultiplexTap tap)
    {
        lock (gate)
        {
            taps.Add(tap);
        }
    }

    public void Detach(MultiplexTap tap)
    {
        lock (gate)
        {
            taps.Remove(tap);
        }
    }

    /// <summary>The port is free again when this returns.</summary>
    public void Dispose()
    {
        stopping = true;
        try
        {
            socket.Shutdown(SocketShutdown.Receive);
        }
        catch (SocketException)
        {
            // Linux says that the socket is not connected, and still wakes the thread.
        }

        thread.Join();
        socket.Dispose();
    }

    private void Run()
    {
        using var batch = new DatagramBatch();

        // Waking for each datagram would cost more than checking it. The pause, 1 ms for each MiB of the buffer, fills at most
        // a quarter of it at 1 Gbit/s.
        var pause = Math.Min(socket.ReceiveBufferSize >> 20, 10);
        while (!stopping)
        {
            var received = batch.Receive(socket);
            if (received > 0)
            {
                Take(batch, received);
                Thread.Sleep(received < DatagramBatch.Capacity ? pause : 0);
            }
            else if (!socket.Poll(Poll, SelectMode.SelectRead))
            {
                datagrams.Flush();
                Take(batch, 0);
            }
        }

        datagrams.Flush();
    }

    private void Take(DatagramBatch batch, int received)
    {
        long drops = 0;
        for (var index = 0; index < received; index++)
        {
            var datagram = batch[index];
            if (datagram.DropsBefore != dropsSeen)
            {
                drops = drops + (datagram.DropsBefore - dropsSeen);
                dropsSeen = datagram.DropsBefore;
                datagrams.Excuse();
                Deliver(thenBreak: true);
            }

            datagrams.Add(datagram.Bytes, datagram.Arrival);
        }

        Deliver(thenBreak: false);
        counts = new NetworkCounts(counts.Datagrams + received, counts.SocketDrops + drops, datagrams.Rtp);
    }

    private void Deliver(bool thenBreak)
    {
        if (gathered.WrittenCount > 0)
        {
            Monitor.Feed(gathered.WrittenSpan, Silence);
            Volatile.Write(ref lastBytesAt, Stopwatch.GetTimestamp());
        }

        if (thenBreak)
        {
            Monitor.Excuse();
        }

        lock (gate)
        {
            foreach (var tap in taps)
            {
                tap.Write(gathered.WrittenSpan, thenBreak);
            }
        }

        gathered.ResetWrittenCount();
    }
}
