using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>A bit for each pixel that lies within the picture and under no mask, in words of 64, and a word of zeros.</summary>
internal sealed unsafe class KeptPixels
{
    private readonly FrameWork work;
    private readonly int pitch;

    // A row for pictures without masks, and then one for each row of cells.
    private readonly ulong* bits;

    public KeptPixels(FrameWork work, int words)
    {
        this.work = work;
        pitch = words + 1;
        bits = work.Buffers.Add<ulong>(pitch * (2 + work.Height / Region.CellSide));
        new Span<ulong>(bits, words).Fill(ulong.MaxValue);

        // Clears the bits past the picture's width.
        bits[words - 1] >>= 64 * words - work.Width;
    }

    [MethodImpl(Kernel.Inline)]
    public ulong* Row(int y) => work.Region.HasMasks ? bits + (1 + y / Region.CellSide) * pitch : bits;

    /// <summary>Brings a stripe's rows up to date with the masks.</summary>
    public void Update(Stripe stripe)
    {
        var region = work.Region;
        for (var y = stripe.Top; region.HasMasks && y < stripe.Bottom; y += Region.CellSide)
        {
            var row = Row(y);
            new Span<ulong>(bits, pitch).CopyTo(new Span<ulong>(row, pitch));
            for (var x = 0; x < work.Width; x += Region.CellSide)
            {
                // Clears a masked cell's 16 bits. A shift counts modulo 64, so x serves as the place within the word.
                row[x / 64] &= region.Unmasked[region.CellAt(x, y)] ? ulong.MaxValue : ~(0xFFFFUL << x);
            }
        }
    }
}
