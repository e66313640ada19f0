namespace Framewatch.Frames;

/// <summary>
/// Packs a picture without loss; <see cref="PackedFrame"/> unpacks it. A payload holds the format and the samples,
/// but not the frame's number, time or sound. Both directions are thread-safe and allocate nothing per frame.
/// </summary>
public static class FrameCodec
{
    private const int StripeRows = 64;

    /// <summary>The room that <see cref="Pack"/> needs, whatever the picture shows.</summary>
    public static int MaxPackedBytes(PictureFormat format)
    {
        var header = new FrameHeader(format, StripeRows, NeedsPrevious: false);
        var bytes = header.Bytes;
        for (var stripe = 0; stripe < header.Stripes; stripe++)
        {
            bytes += StripeCodec.MaxBytes(header, stripe);
        }

        return bytes;
    }

    /// <summary>Packs a frame and returns the payload's length.</summary>
    /// <param name="frame">The picture to pack.</param>
    /// <param name="previous">
    /// A frame that the receiver will have when it unpacks this one. With null, or a frame of another format, the
    /// payload is self-contained.
    /// </param>
    /// <param name="destination">At least <see cref="MaxPackedBytes"/> long.</param>
    /// <param name="simd">The vector width, by default the best. It never changes the bytes.</param>
    public static int Pack(Frame frame, Frame? previous, Span<byte> destination, SimdLevel? simd = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, MaxPackedBytes(frame.Format), nameof(destination));
        previous = previous?.Format == frame.Format ? previous : null;
        var header = new FrameHeader(frame.Format, StripeRows, previous is not null);
        var end = header.Bytes;
        for (var stripe = 0; stripe < header.Stripes; stripe++)
        {
            end += StripeCodec.Pack(header, stripe, frame, previous, destination[end..], simd ?? SimdSupport.Best);
            FrameHeader.SetStripeEnd(destination, stripe, end);
        }

        header.Write(destination);
        return end;
    }
}
