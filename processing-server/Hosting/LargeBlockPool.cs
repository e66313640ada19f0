using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Connections;

namespace Framewatch.Server;

/// <summary>
/// The memory that Kestrel reads sockets into. Its own blocks hold 4 KiB and each costs a system call, which for a
/// stream of pictures takes more time than unpacking them.
/// </summary>
internal sealed class LargeBlockPool : MemoryPool<byte>, IMemoryPoolFactory<byte>
{
    private const int BlockBytes = 64 << 10;

    // Enough for the largest message and the windows behind it. Blocks past this are left to the collector.
    private const int MostSpares = 2 * Protos.LinkLimits.MaxMessageBytes / BlockBytes;

    private readonly ConcurrentQueue<Block> spares = new();
    private int spareCount;

    public override int MaxBufferSize => BlockBytes;

    /// <summary>All of Kestrel's queues share the one pool.</summary>
    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minBufferSize, BlockBytes);
        if (!spares.TryDequeue(out var block))
        {
            return new Block(this);
        }

        Interlocked.Decrement(ref spareCount);
        return block;
    }

    protected override void Dispose(bool disposing)
    {
        // The blocks are managed memory, and other holders of the pool may still be using it.
    }

    private void Return(Block block)
    {
        if (Volatile.Read(ref spareCount) < MostSpares)
        {
            Interlocked.Increment(ref spareCount);
            spares.Enqueue(block);
        }
    }

    private sealed class Block(LargeBlockPool pool) : IMemoryOwner<byte>
    {
        public Memory<byte> Memory { get; } =
            MemoryMarshal.CreateFromPinnedArray(GC.AllocateUninitializedArray<byte>(BlockBytes, pinned: true), 0, BlockBytes);

        public void Dispose() => pool.Return(this);
    }
}
