using System.Runtime.InteropServices;

namespace Framewatch.Frames;

/// <summary>Zeroed memory outside the collected heap, aligned for the widest vector.</summary>
public sealed unsafe class NativeBuffer : IDisposable
{
    private nint data;

    public NativeBuffer(int bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        Length = bytes;
        data = (nint)NativeMemory.AlignedAlloc((nuint)bytes, 64);
        NativeMemory.Clear(Data, (nuint)bytes);
    }

    ~NativeBuffer() => Free();

    public int Length { get; }

    public byte* Data => (byte*)data;

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free() => NativeMemory.AlignedFree((void*)Interlocked.Exchange(ref data, 0));
}
