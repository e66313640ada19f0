using System.Runtime.CompilerServices;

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

    // Room before and after a line: the filters of scale 4 reach 15 samples beyond the last detail.
    private const int Lead = 32;

    private readonly FrameWork work;
    private readonly bool columns;
    private readonly int spacing;
    private readonly int pitch;
    private readonly ushort* data;

    public WaveletLines(FrameWork work, bool columns, int spacing)
    {
        (this.work, this.columns, this.spacing) = (work, columns, spacing);
        Count = Math.Max(1, (columns ? work.Width : work.Height) / spacing);
        pitch = Kernel.RoundUp((columns ? work.Height : work.Width) + 2 * Lead, Kernel.MaxSize / 2) + Kernel.MaxSize / 2;
        data = work.Buffers.Add<ushort>(4 * Count * pitch);
    }

    public int Count { get; }

    /// <summary>Samples in a line. A column of an interlaced picture belongs to one field.</summary>
    public int Length => columns ? work.Height / work.Picture.Fields : work.Width;

    /// <summary>|w_scale| for scale 2, 3 or 4.</summary>
    public ushort* Details(int line, int scale) => data + (4 * line + scale - 1) * pitch + Lead;

    /// <summary>|w_3 w_4|, which is large at edges and small in noise.</summary>
    public ushort* Strengths(int line) => Details(line, 1);

    public bool IsMasked(int line, int sample) => work.Region.HasMasks && !work.Region.Unmasked[columns
        ? work.Region.CellAt(Position(line), sample * work.Picture.Fields)
        : work.Region.CellAt(sample, Position(line))];

    /// <summary>
    /// Smooths across the lines, as far as they lie in one stripe, while its pixels are in the cache. The results wait
    /// in the places of the details, which <see cref="Transform"/> makes from them.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void SmoothAcross(Stripe stripe)
    {
        const int Side = TransposeKernel.Side, Chunk = 64;
        var turned = stackalloc byte[2 * Side * Chunk];
        var smoothed = stackalloc ushort[3 * Chunk];
        var (fields, simd) = (work.Picture.Fields, work.Simd);
        var end = Math.Min(Length, (stripe.Bottom + fields - 1) / fields);
        for (var line = 0; line < Count; line++)
        {
            // Lines take the two fields in turn.
            var (field, position) = (work.Picture.Luma.Field(line % fields, fields), Position(line));
            if (!columns && position >= stripe.Top && position < stripe.Bottom)
            {
                new AcrossKernel(
                    field.Row(position / fields), field.Stride, Length, Details(line, 2), Details(line, 3), Details(line, 4))
                    .Run(simd);
            }

            for (var top = stripe.Top / fields; columns && top < end; top += Chunk)
            {
                var rows = Math.Min(Chunk, end - top);
                new TransposeKernel(field.Row(top) + position - Side, field.Stride, rows, turned, Chunk).Run(simd);
                new TransposeKernel(field.Row(top) + position, field.Stride, rows, turned + Side * Chunk, Chunk).Run(simd);

                // By way of a copy, since the last vector would reach into the next stripe's samples.
                new AcrossKernel(turned + Side * Chunk, Chunk, rows, smoothed, smoothed + Chunk, smoothed + 2 * Chunk).Run(simd);
                for (var scale = 2; scale <= 4; scale++)
                {
                    new Span<ushort>(smoothed + (scale - 2) * Chunk, rows)
                        .CopyTo(new Span<ushort>(Details(line, scale) + top, rows));
                }
            }
        }
    }

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Transform(int line)
    {
        var spare = stackalloc ushort[PictureFormat.MaxSide + 2 * Lead + 2 * Kernel.MaxSize];
        var (length, simd) = (Length, work.Simd);
        for (var scale = 2; scale <= 4; scale++)
        {
            var samples = Details(line, scale);
            for (var i = 1; i <= Lead; i++)
            {
                var source = length > Lead ? i : View.Mirror(i, length);
                samples[-i] = samples[source];
                samples[length - 1 + i] = samples[length - 1 - source];
            }

            // Each filter reads forwards, so the start is moved back by half of what they span together.
            var span = (1 << (scale + 1)) - 3;
            var from = samples - Margin - span / 2;
            var count = length + 2 * Margin + span;
            for (var tap = 1; tap < 1 << (scale - 1); tap *= 2)
            {
                new AlongKernel(from, spare, count -= 3 * tap, tap).Run(simd);
                from = spare;
            }

            new DetailKernel(spare, samples - Margin, length + 2 * Margin, 1 << (scale - 1)).Run(simd);
        }

        new ProductKernel(Details(line, 3) - 1, Details(line, 4) - 1, Strengths(line) - 1, length + 2).Run(simd);
    }

    private int Position(int line) => Math.Min(line * spacing + spacing / 2, (columns ? work.Width : work.Height) - 1);
}
