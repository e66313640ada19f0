using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// A line, or a piece of one, in four sections: its strengths, and scales 2 to 4. A scale's section first holds the samples,
/// smoothed across the line, and the details then overwrite them. Sample n is centred on the step from pixel n to n + 1.
/// </summary>
internal readonly unsafe struct WaveletPiece(ushort* sections, int pitch, int length)
{
    public const int Sections = 4;

    /// <summary>Details exist this far beyond each end: half the widest cone.</summary>
    public const int Margin = 14;

    // Space before and after the samples: the filters of scale 4 reach 15 beyond the last detail.
    private const int Lead = 32;

    public int Length => length;

    /// <summary>|w_3 w_4|, which is large at edges and small in noise.</summary>
    public ushort* Strengths => Details(1);

    public static int PitchFor(int length) => Kernel.RoundUp(length + 2 * Lead, Kernel.MaxSize / 2) + Kernel.MaxSize / 2;

    /// <summary>|w_scale| for scale 2, 3 or 4.</summary>
    [MethodImpl(Kernel.Inline)]
    public ushort* Details(int scale) => Section(scale) + Margin;

    /// <summary>The samples for a scale, smoothed across only.</summary>
    [MethodImpl(Kernel.Inline)]
    public ushort* Smooth(int scale) => Section(scale) + Lead;

    /// <summary>
    /// Copies this piece's end and the next one's start into each other's margins, so that they filter as one line.
    /// </summary>
    [MethodImpl(Kernel.Inline)]
    public void Join(WaveletPiece next)
    {
        for (var scale = 2; scale <= 4; scale++)
        {
            ushort* end = Smooth(scale) + length, start = next.Smooth(scale);
            Unsafe.CopyBlock(end, start, Lead * sizeof(ushort));
            Unsafe.CopyBlock(start - Lead, end - Lead, Lead * sizeof(ushort));
        }
    }

    /// <summary>Turns the samples into details. An end that has not been joined is the line's, and is mirrored.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Transform(bool isFirst, bool isLast, SimdLevel simd)
    {
        var memory = stackalloc ushort[pitch + 2 * Kernel.MaxSize];
        var spare = Kernel.Align(memory);
        for (var scale = 2; scale <= 4; scale++)
        {
            var smooth = Smooth(scale);
            if (isFirst)
            {
                Mirror(smooth, outwards: -1);
            }

            if (isLast)
            {
                Mirror(smooth + length - 1, outwards: 1);
            }

            // Each filter reads forwards, so the start is moved back by half of what they span together.
            var span = (1 << (scale + 1)) - 3;
            var from = smooth - Margin - span / 2;
            var count = length + 2 * Margin + span;
            for (var tap = 1; tap < 1 << (scale - 1); tap *= 2)
            {
                new AlongKernel(from, spare, count -= 3 * tap, tap).Run(simd);
                from = spare;
            }

            new DetailKernel(spare, Section(scale), length + 2 * Margin, 1 << (scale - 1)).Run(simd);
        }

        new ProductKernel(Section(3), Section(4), Section(1), length + Margin + 1).Run(simd);
    }

    [MethodImpl(Kernel.Inline)]
    private void Mirror(ushort* end, int outwards)
    {
        var backwards = Vector128.Create((ushort)7, 6, 5, 4, 3, 2, 1, 0);
        for (var i = outwards > 0 ? 1 : -Lead; length > Lead && i < (outwards > 0 ? Lead : 0); i += 8)
        {
            Vector128.Shuffle(Vector128.Load(end - i - 7), backwards).Store(end + i);
        }

        for (var i = 1; length <= Lead && i <= Lead; i++)
        {
            end[i * outwards] = end[-outwards * View.Mirror(i, length)];
        }
    }

    [MethodImpl(Kernel.Inline)]
    private ushort* Section(int scale) => sections + (scale - 1) * pitch;
}
