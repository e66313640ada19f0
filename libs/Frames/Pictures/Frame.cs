namespace Framewatch.Frames;

/// <summary>
/// One picture in pooled native memory, with the sound that plays during it. It is reference-counted: each
/// <see cref="FramePool.Rent"/> and each <see cref="Retain"/> needs one <see cref="Dispose"/>.
/// </summary>
public sealed unsafe class Frame : IDisposable
{
    /// <summary>Spare rows above and below the luma plane. Analysis mirrors the picture into them, and saves a copy.</summary>
    internal const int LumaMargin = 32;

    private const int Alignment = 64;

    private readonly FramePool pool;
    private readonly NativeBuffer buffer;
    private int references = 1;

    internal Frame(FramePool pool, NativeBuffer buffer, PictureFormat format)
    {
        this.pool = pool;
        this.buffer = buffer;
        Format = format;
    }

    public PictureFormat Format { get; }

    /// <summary>Counts from 0 through a capture run. A jump means that frames were missed.</summary>
    public long Number { get; set; }

    /// <summary>Media time since the run's first frame. It never goes back.</summary>
    public TimeSpan Time { get; set; }

    /// <summary>How long the picture is shown at the source's nominal rate.</summary>
    public TimeSpan Duration { get; set; } = TimeSpan.FromMilliseconds(40);

    /// <summary>A pixel's width over its height.</summary>
    public double PixelAspect { get; set; } = 1;

    /// <summary>As the source states it; <see cref="ColourSpace.For"/> fills in the rest.</summary>
    public ColourSpace Colour { get; set; } = ColourSpace.Unspecified;

    /// <summary>The source's own timestamp, if it gave one. Unlike <see cref="Time"/>, it may jump or go back.</summary>
    public TimeSpan? SourceTime { get; set; }

    /// <summary>The decoder met errors in this picture, and concealed them. Not every decoder tells.</summary>
    public bool HasDecoderErrors { get; set; }

    /// <summary>Null when the source has no sound track; an empty block when it has one that gave nothing.</summary>
    public SoundBlock? Sound { get; set; }

    /// <summary>Plane 0 is Y, 1 is U and 2 is V.</summary>
    public Plane this[int plane]
    {
        get
        {
            ObjectDisposedException.ThrowIf(Volatile.Read(ref references) <= 0, this);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)plane, (uint)PictureFormat.Planes, nameof(plane));
            return new Plane(
                buffer.Data + Offset(Format, plane),
                Format.PlaneWidth(plane),
                Format.PlaneHeight(plane),
                Stride(Format, plane),
                Format.BytesPerSample);
        }
    }

    public Frame Retain()
    {
        ObjectDisposedException.ThrowIf(Interlocked.Increment(ref references) <= 1, this);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref references) == 0)
        {
            pool.Return(buffer);
        }
    }

    internal static int BufferBytes(PictureFormat format) => Offset(format, PictureFormat.Planes) + 2 * Alignment;

    /// <summary>With a margin, and an odd number of cache lines so that a column does not crowd into a few cache sets.</summary>
    internal static int LumaStride(int rowBytes)
    {
        // Setting the bit of one cache line makes an even number of them odd.
        return (Aligned(rowBytes) + Alignment) | Alignment;
    }

    private static int Aligned(int bytes) => (bytes + Alignment - 1) / Alignment * Alignment;

    private static int Stride(PictureFormat format, int plane) => plane == 0
        ? LumaStride(format.Width * format.BytesPerSample)
        : Aligned(format.PlaneWidth(plane) * format.BytesPerSample);

    private static int Offset(PictureFormat format, int plane)
    {
        var offset = Alignment + (plane == 0 ? LumaMargin : 2 * LumaMargin + 1) * Stride(format, 0);
        for (var before = 0; before < plane; before++)
        {
            offset += Stride(format, before) * format.PlaneHeight(before);
        }

        return offset;
    }
}
