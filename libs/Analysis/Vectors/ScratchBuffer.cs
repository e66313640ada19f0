namespace Framewatch.Analysis;

/// <summary>Native memory for one user at a time. It grows as needed, and holds whatever its last user left.</summary>
internal sealed class ScratchBuffer : IDisposable
{
    private NativeBuffer? buffer;

    /// <summary>Valid until the next call.</summary>
    public unsafe byte* Get(int bytes)
    {
        if (buffer is null || buffer.Length < bytes)
        {
            buffer?.Dispose();
            buffer = new NativeBuffer(bytes);
        }

        return buffer.Data;
    }

    public void Dispose() => buffer?.Dispose();
}
