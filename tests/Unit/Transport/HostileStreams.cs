namespace Framewatch.UnitTests.Transport;

/// <summary>Seeded streams that aim at each layer of the parser. The benchmark times the same ones.</summary>
internal static class HostileStreams
{
    public static IReadOnlyList<string> Kinds { get; } =
        ["noise", "sync bytes", "headers", "bit errors", "tables", "pictures", "crowd"];

    public static byte[] Make(string kind, int seed, int packets)
    {
        var (random, air) = (new Random(seed), new Broadcast());
        while (air.Packets.Count < packets)
        {
            var first = air.Packets.Count;
            air.Play(1);
            if (kind == "tables")
            {
                // Their checksums are right, so they reach the code behind it.
                var (pid, table) = random.GetItems([(0, 0), (1, 1), (0x11, 0x42), (0x20, 2), (0x21, 2)], 1)[0];
                byte[] likely = [0, 0, 0, 1, 2, 3, 6, 0x10, 0x1B, 0x20, 0x24, 0x48, 0x6A, 0xC2, 0xFF, (byte)random.Next(256)];
                air.AddSection(pid, Broadcast.Section(table, pid - 0x1F, random.GetItems(likely, random.Next(400))));
            }
            else if (kind == "crowd")
            {
                Crowd(air, random);
            }

            air.Packets[first..].ForEach(packet => Spoil(kind, packet, random));
        }

        return [.. air.Packets.SelectMany(packet => packet)];
    }

    /// <summary>As many programmes and streams as the tables hold, and never the same twice.</summary>
    private static void Crowd(Broadcast air, Random random)
    {
        air.Silent.Remove(0);
        air.AddSection(0, Broadcast.Section(
            0, random.Next(), [.. Enumerable.Range(1, 250).SelectMany(n => new byte[] { 0, (byte)n, 0, 0x30 })]));
        air.Silent.Add(0);
        for (var count = 0; count < 10; count++)
        {
            var streams = Enumerable.Range(0, 70)
                .SelectMany(_ => new byte[] { 0x1B, (byte)random.Next(2, 32), (byte)random.Next(256), 0, 0 });
            air.AddSection(0x30, Broadcast.Section(2, random.Next(1, 251), [1, 0, 0, 0, .. streams]));
        }
    }

    private static void Spoil(string kind, byte[] packet, Random random)
    {
        switch (kind)
        {
            case "noise":
                random.NextBytes(packet);
                break;
            case "sync bytes":
                random.GetItems<byte>([0x47, 0x47, 0], packet);
                break;
            case "headers":
                random.NextBytes(packet.AsSpan(random.Next(2) == 0 ? 1 : 3));
                break;
            case "bit errors":
                packet[random.Next(random.Next(2) == 0 ? 24 : 188)] ^= (byte)(random.Next(2) << random.Next(8));
                break;
            case "pictures" when Broadcast.PidOf(packet) is 0x100 or 0x200:
                random.GetItems<byte>([0, 0, 0, 1, 1, 5, 0x44, 0x88, 0x10, 0xFF], packet.AsSpan(12));
                packet[1] &= (byte)(random.Next(2) == 0 ? 0xBF : 0xFF);
                break;
        }
    }
}
