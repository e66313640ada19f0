using System.Runtime.CompilerServices;
using Framewatch.Frames;

namespace Framewatch.Analysis;

/// <summary>
/// Scales 2 to 4 of the undecimated spline wavelet transform, in fixed point, along evenly spaced rows or columns.
/// The filters are separable, so a line's details need only that line, smoothed across; at its samples they are those
/// of the whole transform. Sample n of every scale is centred on the step from pixel n to n + 1.
/// </summary>
internal sealed unsafe class WaveletLines
{
    /// <summary>Details exist this far beyond each end of a line: half the widest cone.</summary>
    public const int Margin = 14;

    // The filters of scale 4 reach 14 samples back from a detail, and 15 on.
    private const int Lead = Margin + 14;
    private const int Room = PictureFormat.MaxSide + 2 * Lead + 2 * Kernel.MaxSize;

    private readonly FrameWork work;
    private readonly bool columns;
    private readonly int spacing;
    private readonly int pitch;
    private readonly ushort* data;

    public WaveletLines(FrameWork work, bool columns, int spacing)
    {
        (this.work, this.columns, this.spacing) = (work, columns, spacing);
        Count = Math.Max(1, (columns ? work.Width : work.Height) / spacing);
        pitch = Kernel.RoundUp((columns ? work.Height : work.Width) + 2 * Margin, Kernel.MaxSize) + Kernel.MaxSize / 2;
        data = work.Buffers.Add<ushort>(4 * Count * pitch);
    }

    public int Count { get; }

    /// <summary>Samples in a line. A column of an interlaced picture belongs to one field.</summary>
    public int Length => columns ? work.Height / work.Picture.Fields : work.Width;

    /// <summary>|w_scale| for scale 2, 3 or 4.</summary>
    public ushort* Details(int line, int scale) => data + (4 * line + scale - 1) * pitch + Margin;

    /// <summary>|w_3 w_4|, which is large at edges and small in noise.</summary>
    public ushort* Strengths(int line) => Details(line, 1);

    public bool IsMasked(int line, int sample) => work.Region.HasMasks && !work.Region.Unmasked[columns
        ? work.Region.CellAt(Position(line), sample * work.Picture.Fields)
        : work.Region.CellAt(sample, Position(line))];

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Transform(int line)
    {
        var smoothed = stackalloc ushort[4 * Room];
        var spare = smoothed + 3 * Room;
        SmoothAcross(line, smoothed + Lead);
        var (length, simd) = (Length, work.Simd);
        for (var scale = 2; scale <= 4; scale++)
        {
            var samples = smoothed + (scale - 2) * Room + Lead;
            for (var i = 1; i <= Lead + 1; i++)
            {
                samples[-Math.Min(i, Lead)] = samples[View.Mirror(Math.Min(i, Lead), length)];
                samples[length - 1 + i] = samples[View.Mirror(length - 1 + i, length)];
            }

            // Each filter reads forwards, so the start is moved back by half of what they span together.
            var span = (1 << (scale + 1)) - 3;
            var source = samples - Margin - span / 2;
            var count = length + 2 * Margin + span;
            for (var tap = 1; tap < 1 << (scale - 1); tap *= 2)
            {
                new AlongKernel(source, spare, count -= 3 * tap, tap).Run(simd);
                source = spare;
            }

            new DetailKernel(spare, Details(line, scale) - Margin, length + 2 * Margin, 1 << (scale - 1)).Run(simd);
        }

        new ProductKernel(Details(line, 3) - 1, Details(line, 4) - 1, Strengths(line) - 1, length + 2).Run(simd);
    }

    private int Position(int line) => Math.Min(line * spacing + spacing / 2, (columns ? work.Width : work.Height) - 1);

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void SmoothAcross(int line, ushort* smoothed)
    {
        // Lines take the two fields in turn.
        var fields = work.Picture.Fields;
        var field = work.Picture.Luma.Field(line % fields, fields);
        if (!columns)
        {
            new AcrossKernel(field.Row(Position(line) / fields), field.Stride, Length, smoothed, smoothed + Room, smoothed + 2 * Room)
                .Run(work.Simd);
            return;
        }

        const int Side = TransposeKernel.Side, Chunk = 256;
        var turned = stackalloc byte[2 * Side * Chunk];
        for (var top = 0; top < Length; top += Chunk)
        {
            var rows = Math.Min(Chunk, Length - top);
            var corner = field.Row(top) + Position(line);
            new TransposeKernel(corner - Side, field.Stride, rows, turned, Chunk).Run(work.Simd);
            new TransposeKernel(corner, field.Stride, rows, turned + Side * Chunk, Chunk).Run(work.Simd);
            var to = smoothed + top;
            new AcrossKernel(turned + Side * Chunk, Chunk, rows, to, to + Room, to + 2 * Room).Run(work.Simd);
        }
    }
}
