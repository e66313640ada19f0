namespace Framewatch.Transport;

/// <summary>
/// The packet-loss paper's six levels: of every 100,000 bits, 0, 1, 2, 4, 8 or 16 picked at random are set to zero.
/// About half of them are zero already.
/// </summary>
public sealed class BitErrors : Impairment
{
    public const int MaxLevel = 6;
    private const int WindowBits = 100_000;

    private readonly SeededRandom random;
    private readonly int bitsPerWindow;
    private readonly SortedSet<long> targets = [];
    private long position;
    private long plannedUntil;

    public BitErrors(int level, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(level, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(level, MaxLevel);

        // 2 to the power of (level - 2), which is 0 for level 1.
        bitsPerWindow = 1 << level >> 2;
        random = new SeededRandom(seed);
    }

    private protected override Effect Impair(Span<byte> packet)
    {
        var end = position + 8 * packet.Length;
        for (; plannedUntil < end; plannedUntil += WindowBits)
        {
            for (var wanted = targets.Count + bitsPerWindow; targets.Count < wanted;)
            {
                targets.Add(plannedUntil + (long)(random.Next() * WindowBits));
            }
        }

        var effect = Effect.Kept;
        while (targets.Count > 0 && targets.Min < end)
        {
            var bit = (int)(targets.Min - position);
            var mask = 0x80 >> (bit % 8);
            effect = (packet[bit / 8] & mask) != 0 ? Effect.Damaged : effect;
            packet[bit / 8] &= (byte)~mask;
            targets.Remove(targets.Min);
        }

        position = end;
        return effect;
    }
}
