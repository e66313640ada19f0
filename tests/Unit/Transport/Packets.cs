using Framewatch.Transport;

namespace Framewatch.UnitTests.Transport;

internal static class Packets
{
    /// <summary>A packet full of <paramref name="fill"/>, with a payload unless the flags say otherwise.</summary>
    public static byte[] One(int counter, byte fill = 0xFF, int pid = 0x100, int flags = 0x10) =>
        [0x47, (byte)(pid >> 8), (byte)pid, (byte)(flags | counter & 0x0F), .. Enumerable.Repeat(fill, 184)];

    /// <summary>Packets of one PID, in a row, with the bytes that pad them to <paramref name="size"/>.</summary>
    public static byte[] Run(int count, int size = 188) =>
    [
        .. Enumerable.Range(0, count).SelectMany(index => size == 192
            ? new byte[4].Concat(One(index))
            : One(index).Concat(new byte[size - 188])),
    ];

    public static TransportCounts Count(params IEnumerable<byte[]> pieces)
    {
        var monitor = new TransportMonitor();
        foreach (var piece in pieces)
        {
            monitor.Feed(piece);
        }

        monitor.Finish();
        return monitor.Counts();
    }
}
