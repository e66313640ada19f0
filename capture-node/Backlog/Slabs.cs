namespace Framewatch.Node;

/// <summary>A large array that packed frames are laid in one after another.</summary>
internal sealed class Slab(int size)
{
    public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(size);

    public int Used { get; set; }

    public int Holders { get; set; }
}

/// <summary>
/// The memory of one channel's packed frames. Frames are packed in place and leave in the order that they came, so a
/// few slabs go round and nothing is allocated or copied for a frame. The caller locks.
/// </summary>
internal sealed class Slabs
{
    private const int MaxSpares = 16;

    private const long MaxIdleBytes = 512 << 20;

    /// <summary>
    /// What resting channels have left for those whose turn comes. Left to the collector, it would pile up for minutes.
    /// </summary>
    private static readonly List<Slab> Idle = [];

    private readonly Stack<Slab> spares = new();
    private Slab? current;
    private int size;

    /// <summary>A slab with that much room after its used part. It stays valid until the next call.</summary>
    public Slab WithRoom(int bytes)
    {
        if (current is not null && current.Bytes.Length - current.Used >= bytes)
        {
            return current;
        }

        if (current is not null)
        {
            Release(current);
        }

        var wanted = bytes + Math.Clamp(3 * bytes, 256 << 10, 16 << 20);
        if (wanted != size)
        {
            size = wanted;
            spares.Clear();
        }

        current = spares.TryPop(out var spare) ? spare : TakeIdle(size) ?? new Slab(size);
        (current.Used, current.Holders) = (0, 1);
        return current;
    }

    /// <summary>Keeps no memory for later frames.</summary>
    public void Clear()
    {
        if (current is not null)
        {
            Release(current);
        }

        lock (Idle)
        {
            Idle.AddRange(spares);
            for (var bytes = Idle.Sum(slab => (long)slab.Bytes.Length); bytes > MaxIdleBytes; Idle.RemoveAt(0))
            {
                bytes -= Idle[0].Bytes.Length;
            }
        }

        (current, size) = (null, 0);
        spares.Clear();
    }

    public void Release(Slab slab)
    {
        if (--slab.Holders == 0 && slab.Bytes.Length == size && spares.Count < MaxSpares)
        {
            spares.Push(slab);
        }
    }

    private static Slab? TakeIdle(int size)
    {
        lock (Idle)
        {
            var slab = Idle.FindLast(idle => idle.Bytes.Length == size);
            return slab is not null && Idle.Remove(slab) ? slab : null;
        }
    }
}
