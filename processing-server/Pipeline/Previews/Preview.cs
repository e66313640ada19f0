using System.Buffers;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// A JPEG in pooled memory, after room for the caller's header. Its holder returns the buffer to the shared pool.
/// </summary>
internal readonly record struct Preview(long Serial, MeasuredFrame Frame, byte[] Buffer, int Length)
{
    public const int Headroom = 128;

    public ReadOnlyMemory<byte> Jpeg => Buffer.AsMemory(Headroom, Length);

    /// <summary>A copy of the JPEG. The buffer goes back to the pool.</summary>
    public byte[] Detach()
    {
        var jpeg = Jpeg.ToArray();
        ArrayPool<byte>.Shared.Return(Buffer);
        return jpeg;
    }
}
