namespace Framewatch.Frames;

/// <summary>
/// A checked view of a payload from <see cref="FrameCodec.Pack"/>, valid while its memory is. Stripes may be unpacked
/// in any order and on several threads at once.
/// </summary>
public readonly struct PackedFrame
{
    private readonly ReadOnlyMemory<byte> payload;
    private readonly FrameHeader header;

    private PackedFrame(ReadOnlyMemory<byte> payload)
    {
        this.payload = payload;
        header = FrameHeader.Read(payload.Span);
    }

    /// <summary>The format to rent the destination in. It is within the limits of <see cref="PictureFormat"/>.</summary>
    public PictureFormat Format => header.Format;

    /// <summary>Whether the frame was packed against a previous one, which unpacking then needs in full.</summary>
    public bool NeedsPrevious => header.NeedsPrevious;

    public int Stripes => header.Stripes;

    /// <summary>The luma rows in each stripe; the last may have fewer.</summary>
    public int StripeRows => header.StripeRows;

    /// <exception cref="CorruptFrameException">The header is damaged, or the payload is not of the length it states.</exception>
    public static PackedFrame Parse(ReadOnlyMemory<byte> payload) => new(payload);

    /// <summary>Unpacks every stripe on the calling thread.</summary>
    /// <inheritdoc cref="UnpackStripe" path="/exception"/>
    public void Unpack(Frame destination, Frame? previous, SimdLevel? simd = null)
    {
        for (var stripe = 0; stripe < Stripes; stripe++)
        {
            UnpackStripe(stripe, destination, previous, simd);
        }
    }

    /// <summary>
    /// Writes one stripe's rows of all three planes. It reads only the same rows of <paramref name="previous"/>.
    /// </summary>
    /// <exception cref="CorruptFrameException">Damage, or a previous frame that is missing or wrong.</exception>
    public void UnpackStripe(int stripe, Frame destination, Frame? previous, SimdLevel? simd = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)stripe, (uint)Stripes, nameof(stripe));
        if (destination.Format != Format || ReferenceEquals(destination, previous))
        {
            throw new ArgumentException(
                $"the destination must be a frame of its own in the format {Format}", nameof(destination));
        }

        if (NeedsPrevious && previous?.Format != Format)
        {
            throw new CorruptFrameException("the frame was packed against a previous frame that the receiver does not have");
        }

        StripeCodec.Unpack(
            header,
            stripe,
            header.Stripe(payload.Span, stripe),
            destination,
            NeedsPrevious ? previous : null,
            simd ?? SimdSupport.Best);
    }
}
