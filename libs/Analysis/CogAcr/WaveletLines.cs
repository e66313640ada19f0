using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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

    // Strengths vary slowly, so every eighth is enough to find the mask's threshold.
    private const int SampleStep = 8;

    private readonly FrameWork work;
    private readonly bool columns;
    private readonly int spacing;
    private readonly int pitch;
    private readonly ushort* data;
    private readonly ushort* samples;
    private readonly int[] sampled;

    public WaveletLines(FrameWork work, bool columns, int spacing)
    {
        (this.work, this.columns, this.spacing) = (work, columns, spacing);
        Count = Math.Max(1, (columns ? work.Width : work.Height) / spacing);
        pitch = Kernel.RoundUp((columns ? work.Height : work.Width) + 2 * Lead, Kernel.MaxSize / 2) + Kernel.MaxSize / 2;
        data = work.Buffers.Add<ushort>(4 * Count * pitch + Kernel.MaxSize);
        samples = work.Buffers.Add<ushort>(Count * pitch / SampleStep);
        sampled = new int[Count];
    }

    public int Count { get; }

    /// <summary>Samples in a line. A column of an interlaced picture belongs to one field.</summary>
    public int Length => columns ? work.Height / work.Picture.Fields : work.Width;

    private int SamplesInLine => (Length + SampleStep - 1) / SampleStep;

    /// <summary>|w_scale| for scale 2, 3 or 4.</summary>
    [MethodImpl(Kernel.Inline)]
    public ushort* Details(int line, int scale) => Room(line, scale) + Margin;

    /// <summary>|w_3 w_4|, which is large at edges and small in noise.</summary>
    public ushort* Strengths(int line) => Details(line, 1);

    public bool IsMasked(int line, int sample) => work.Region.HasMasks && !work.Region.Unmasked[columns
        ? work.Region.CellAt(Position(line), sample * work.Picture.Fields)
        : work.Region.CellAt(sample, Position(line))];

    /// <summary>
    /// Does what one stripe allows while its pixels are in the cache: rows are transformed, and columns are smoothed
    /// across. Those wait in the places of their details until <see cref="Complete"/>.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Run(Stripe stripe)
    {
        if (columns)
        {
            SmoothColumns(stripe);
            return;
        }

        for (var line = 0; line < Count; line++)
        {
            if (Position(line) is var y && y >= stripe.Top && y < stripe.Bottom)
            {
                var field = Field(line);
                new AcrossKernel(
                    field.Row(y / work.Picture.Fields), field.Stride, Length, Smooth(line, 2), Smooth(line, 3), Smooth(line, 4))
                    .Run(work.Simd);
                Transform(line);
            }
        }
    }

    /// <summary>Transforms a share of the columns, when every stripe has run.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Complete(Stripe share)
    {
        for (var (line, end) = share.ShareOf(Count); line < end; line++)
        {
            for (var next = Room(line + 1, 2); next < Room(line + 2, 1); next += Cache.Line / sizeof(ushort))
            {
                Cache.FetchForLater(next);
            }

            Transform(line);
        }
    }

    /// <summary>The least strength among the strongest share of the samples that no mask covers.</summary>
    public int LeastOfStrongest(double share) => Math.Max(
        1, Histogram.LeastOfLargest(samples, Count * SamplesInLine, (int)Math.Ceiling(sampled.Sum() * share), work.Simd));

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void SmoothColumns(Stripe stripe)
    {
        const int Side = TransposeKernel.Side, Chunk = 64;
        var memory = stackalloc byte[(2 * Side + 3 * sizeof(ushort)) * Chunk + Kernel.MaxSize];
        var turned = Kernel.Align(memory);
        var spare = (ushort*)(turned + 2 * Side * Chunk);
        var (fields, simd) = (work.Picture.Fields, work.Simd);
        var end = Math.Min(Length, (stripe.Bottom + fields - 1) / fields);
        for (var top = stripe.Top / fields; top < end; top += Chunk)
        {
            var rows = Math.Min(Chunk, end - top);

            // A last vector that would reach into the next stripe's samples goes by way of a copy.
            var direct = rows % (Kernel.MaxSize / sizeof(ushort)) == 0 || end == Length;
            for (var line = 0; line < Count; line++)
            {
                var target = Smooth(line, 2) + top;
                for (var next = target + 4 * pitch; next < target + 7 * pitch; next += pitch)
                {
                    Cache.Fetch(next);
                    Cache.Fetch(next + rows - 1);
                }

                var field = Field(line);
                var centre = field.Row(top) + Position(line);
                new TransposeKernel(centre - Side, field.Stride, rows, turned, Chunk).Run(simd);
                new TransposeKernel(centre, field.Stride, rows, turned + Side * Chunk, Chunk).Run(simd);
                var to = direct ? target : spare;
                var step = direct ? pitch : Chunk;
                new AcrossKernel(turned + Side * Chunk, Chunk, rows, to, to + step, to + 2 * step).Run(simd);
                for (var scale = 0; !direct && scale < 3; scale++)
                {
                    new Span<ushort>(spare + scale * Chunk, rows).CopyTo(new Span<ushort>(target + scale * pitch, rows));
                }
            }
        }
    }

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void Transform(int line)
    {
        var memory = stackalloc ushort[pitch + 2 * Kernel.MaxSize];
        var spare = Kernel.Align(memory);
        var (length, simd) = (Length, work.Simd);
        for (var scale = 2; scale <= 4; scale++)
        {
            var smooth = Smooth(line, scale);
            MirrorEnds(smooth, length);

            // Each filter reads forwards, so the start is moved back by half of what they span together.
            var span = (1 << (scale + 1)) - 3;
            var from = smooth - Margin - span / 2;
            var count = length + 2 * Margin + span;
            for (var tap = 1; tap < 1 << (scale - 1); tap *= 2)
            {
                new AlongKernel(from, spare, count -= 3 * tap, tap).Run(simd);
                from = spare;
            }

            new DetailKernel(spare, Room(line, scale), length + 2 * Margin, 1 << (scale - 1)).Run(simd);
        }

        new ProductKernel(Room(line, 3), Room(line, 4), Room(line, 1), length + Margin + 1).Run(simd);
        Sample(line, length);
    }

    [MethodImpl(Kernel.Inline)]
    private static void MirrorEnds(ushort* line, int length)
    {
        var backwards = Vector128.Create((ushort)7, 6, 5, 4, 3, 2, 1, 0);
        for (var i = 8; length > Lead && i <= Lead; i += 8)
        {
            Vector128.Shuffle(Vector128.Load(line + i - 7), backwards).Store(line - i);
            Vector128.Shuffle(Vector128.Load(line + length - 1 - i), backwards).Store(line + length + i - 8);
        }

        for (var i = 1; length <= Lead && i <= Lead; i++)
        {
            line[-i] = line[View.Mirror(i, length)];
            line[length - 1 + i] = line[length - 1 - View.Mirror(i, length)];
        }
    }

    /// <summary>Keeps every eighth strength. Zeros, which no threshold counts, stand for those that are masked.</summary>
    [MethodImpl(Kernel.Inline)]
    private void Sample(int line, int length)
    {
        ushort* first = samples + line * SamplesInLine, next = first, from = Strengths(line);
        var masks = work.Region.HasMasks;
        new Span<ushort>(first, SamplesInLine).Clear();
        for (nint x = line % SampleStep; x < length; x += SampleStep)
        {
            if (!masks || !IsMasked(line, (int)x))
            {
                *next++ = from[x];
            }
        }

        sampled[line] = (int)(next - first);
    }

    [MethodImpl(Kernel.Inline)]
    private ushort* Room(int line, int scale) => data + (4 * line + scale - 1) * pitch;

    /// <summary>A line that has been smoothed across only.</summary>
    [MethodImpl(Kernel.Inline)]
    private ushort* Smooth(int line, int scale) => Room(line, scale) + Lead;

    /// <summary>Lines take the two fields in turn.</summary>
    [MethodImpl(Kernel.Inline)]
    private View Field(int line) => work.Picture.Luma.Field(line % work.Picture.Fields, work.Picture.Fields);

    [MethodImpl(Kernel.Inline)]
    private int Position(int line) => Math.Min(line * spacing + spacing / 2, (columns ? work.Width : work.Height) - 1);
}
