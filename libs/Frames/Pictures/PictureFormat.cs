namespace Framewatch.Frames;

/// <summary>How many chroma samples a picture has for its luma samples.</summary>
public enum ChromaLayout
{
    Yuv420,
    Yuv422,
    Yuv444,
}

/// <summary>Whether a picture's rows are one moment or two woven fields, as its source flags it.</summary>
public enum Scan
{
    Progressive,
    TopFieldFirst,
    BottomFieldFirst,
}

/// <summary>
/// The shape of a planar Y, U, V picture. 8-bit samples take one byte; 10-bit samples take the low bits of two
/// little-endian bytes.
/// </summary>
public readonly record struct PictureFormat(
    int Width,
    int Height,
    ChromaLayout Chroma = ChromaLayout.Yuv420,
    int BitDepth = 8,
    bool FullRange = false,
    Scan Scan = Scan.Progressive)
{
    public const int Planes = 3;
    public const int MaxSide = 4096;

    /// <summary>DCI 4K, either way up.</summary>
    public const int MaxPixels = 4096 * 2160;

    public bool Interlaced => Scan != Scan.Progressive;

    public int BytesPerSample => BitDepth > 8 ? 2 : 1;

    /// <summary>The size of the samples alone, with no padding.</summary>
    public int RawBytes => (Width * Height + 2 * PlaneWidth(1) * PlaneHeight(1)) * BytesPerSample;

    public int PlaneWidth(int plane) => plane == 0 || Chroma == ChromaLayout.Yuv444 ? Width : (Width + 1) / 2;

    public int PlaneHeight(int plane) => plane == 0 || Chroma != ChromaLayout.Yuv420 ? Height : (Height + 1) / 2;

    /// <summary>Why no frame can have this format, or null if one can.</summary>
    public string? Problem()
    {
        if (Width < 1 || Height < 1)
        {
            return $"the picture size {Width}x{Height} is invalid";
        }

        if (Width > MaxSide || Height > MaxSide || Width * Height > MaxPixels)
        {
            return $"the picture size {Width}x{Height} is too large; the limit is 4096x2160";
        }

        if (BitDepth is not (8 or 10))
        {
            return $"{BitDepth}-bit samples are not supported; use 8 or 10";
        }

        return Enum.IsDefined(Chroma) && Enum.IsDefined(Scan) ? null : "the chroma layout or the field order is unknown";
    }

    public override string ToString()
    {
        var chroma = Chroma switch { ChromaLayout.Yuv420 => "4:2:0", ChromaLayout.Yuv422 => "4:2:2", _ => "4:4:4" };
        return $"{Width}x{Height}{(Interlaced ? 'i' : 'p')} {chroma} {BitDepth}-bit{(FullRange ? " full range" : "")}";
    }
}
