namespace Framewatch.Node;

/// <summary>A large array that packed frames are laid in one after another.</summary>
internal sealed class Slab(int size)
{
    public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(size);

    public int Used { get; set; }

    /// <summary>One for each entry in it, for each send or write under way, and for the pool while it fills the slab.</summary>
    public int References { get; set; }
}

/// <summary>
/// The memory of one channel's packed frames. Frames are packed in place and leave in the order that they came, so a
/// few slabs are reused and nothing is allocated or copied for a frame. Part of the <see cref="Backlog"/>, and under its lock.
/// </summary>
internal sealed class SlabPool
{
    private const int MaxSpares = 16;

    private const long MaxIdleBytes = 512 << 20;

    /// <summary>
    /// Slabs that resting channels have freed, for any channel to take. The garbage collector would leave them for minutes.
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

        Release(current);
        var wanted = bytes + Math.Clamp(3 * bytes, 256 << 10, 16 << 20);
        if (wanted != size)
        {
            size = wanted;
            spares.Clear();
        }

        current = spares.TryPop(out var spare) ? spare : TakeIdle(size) ?? new Slab(size);
        current.Used = 0;
        current.References = 1;
        return current;
    }

    /// <summary>Keeps no memory for later frames.</summary>
    public void Clear()
    {
        Release(current);
        lock (Idle)
        {
            Idle.AddRange(spares);
            var bytes = Idle.Sum(slab => (long)slab.Bytes.Length);
            while (bytes > MaxIdleBytes)
            {
                bytes -= Idle[0].Bytes.Length;
                Idle.RemoveAt(0);
            }
        }

        current = null;
        size = 0;
        spares.Clear();
    }

    public void Release(Slab? slab)
    {
        if (slab is null)
        {
            return;
        }

        slab.References--;
        if (slab.References == 0 && slab.Bytes.Length == size && spares.Count < MaxSpares)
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
