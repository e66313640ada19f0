using System.Buffers.Binary;
using Framewatch.Transport;

namespace Framewatch.UnitTests.Transport;

/// <summary>
/// Writes a clean multiplex of constant rate, 20 packets in each 40 ms, for a test to break. Programme 1 has its PMT on PID
/// 0x20, H.264 on 0x100 and sound on 0x101; programme 2 has 0x21 and 0x200.
/// </summary>
internal sealed class Broadcast
{
    public const int PacketsPerTick = 20;
    public const long PcrPerTick = 40 * 27_000;

    private readonly Dictionary<int, int> counters = [];

    public List<byte[]> Packets { get; } = [];

    /// <summary>Where the first programme's video is.</summary>
    public int VideoPid { get; set; } = 0x100;

    /// <summary>PIDs that are left out, with stuffing in their place.</summary>
    public HashSet<int> Silent { get; } = [];

    public long Pcr { get; set; } = (300L << 33) - 10 * PcrPerTick;

    public bool StampsSound { get; set; } = true;

    public static int PidOf(byte[] packet) => BinaryPrimitives.ReadUInt16BigEndian(packet.AsSpan(1)) & 0x1FFF;

    public static byte[] Section(int table, int id, params byte[] body)
    {
        byte[] section = [(byte)table, .. Word(0xB000 | body.Length + 9), .. Word(id), 0xC1, 0, 0, .. body, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(section.AsSpan(^4), SectionReader.Crc(section.AsSpan(..^4)));
        return section;
    }

    public Broadcast Play(int ticks)
    {
        for (; ticks > 0; ticks--, Pcr += PcrPerTick)
        {
            var end = Packets.Count + PacketsPerTick;
            var (high, low) = (Pcr / 300 % (1L << 33), Pcr % 300);
            byte[] clock =
                [7, 0x10, .. Word((int)(high >> 17)), .. Word((int)(high >> 1)), (byte)(high << 7 | low >> 8), (byte)low];
            Add(VideoPid, [.. clock, .. Pes(stamped: true)], flags: 0x30);
            Add(0x101, Pes(StampsSound));
            Add(0x200, Pes(stamped: true));
            AddSection(0, Section(0, 1, [.. Word(1), .. Word(0x20), .. Word(2), .. Word(0x21)]));
            AddSection(0x20, Section(2, 1, [.. Word(VideoPid), 0, 0, 0x1B, .. Word(VideoPid), 0, 0, 3, .. Word(0x101), 0, 0]));
            AddSection(0x21, Section(2, 2, [.. Word(0x1FFF), 0, 0, 2, .. Word(0x200), 0, 0]));
            while (Packets.Count < end)
            {
                Add(0x1FFF, []);
            }
        }

        return this;
    }

    public void AddSection(int pid, byte[] section)
    {
        foreach (var (index, part) in section.Prepend((byte)0).Chunk(184).Index())
        {
            Add(pid, part, starts: index == 0);
        }
    }

    public byte[] Last(int pid) => Packets.FindLast(packet => PidOf(packet) == pid)!;

    public TransportMonitor Check()
    {
        var monitor = new TransportMonitor();
        Packets.ForEach(packet => monitor.Feed(packet));
        monitor.Finish();
        return monitor;
    }

    private static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];

    private static byte[] Pes(bool stamped) => [0, 0, 1, 0xE0, 0, 0, 0x80, (byte)(stamped ? 0x80 : 0), 5, 0x21, 0, 1, 0, 1];

    private void Add(int pid, byte[] content, int flags = 0x10, bool starts = true)
    {
        if (!Silent.Contains(pid))
        {
            var packet = Transport.Packets.One(
                counters[pid] = counters.GetValueOrDefault(pid) + 1, pid: pid | (starts ? 0x4000 : 0), flags: flags);
            content.CopyTo(packet, 4);
            Packets.Add(packet);
        }
    }
}
