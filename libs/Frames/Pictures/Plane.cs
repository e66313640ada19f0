namespace Framewatch.Frames;

/// <summary>
/// A view of one plane of a <see cref="Frame"/>, valid while the frame is held. Rows start on 64-byte boundaries,
/// and a whole vector may be read before the first row and past the last; what lies outside a row is undefined.
/// </summary>
public readonly unsafe struct Plane(byte* data, int width, int height, int stride, int bytesPerSample)
{
    public byte* Data => data;

    /// <summary>Samples in a row.</summary>
    public int Width => width;

    public int Height => height;

    /// <summary>Bytes from one row to the next.</summary>
    public int Stride => stride;

    public int RowBytes => width * bytesPerSample;

    public Span<byte> Row(int y)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)height, nameof(y));
        return new Span<byte>(data + y * stride, RowBytes);
    }
}
