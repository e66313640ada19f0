using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Scales 2 to 4 of the undecimated spline wavelet transform, in fixed point, along evenly spaced rows or columns.
/// The filters are separable, so a line's details need only that line, smoothed across; at its samples they are those
/// of the whole transform. Columns are cut into a part for each worker, so that their data stays with one core.
/// </summary>
internal sealed unsafe class WaveletLines
{
    // Strengths vary slowly, so every eighth is enough to find the mask's threshold.
    private const int SampleStep = 8;

    // Each part filters some 60 samples of its neighbours again.
    private const int ShortestPart = 256;

    private readonly FrameWork work;
    private readonly bool columns;
    private readonly int spacing;
    private readonly int count;
    private readonly int parts;
    private readonly int pitch;
    private readonly ushort* data;
    private readonly ushort* samples;
    private readonly int[] sampled;

    // The pixel at which each part starts, and the line's length.
    private readonly int[] starts;

    public WaveletLines(FrameWork work, bool columns, int spacing)
    {
        this.work = work;
        this.columns = columns;
        this.spacing = spacing;
        count = Math.Max(1, (columns ? work.Width : work.Height) / spacing);
        parts = columns ? Math.Clamp(work.Height / ShortestPart, 1, work.Shares) : 1;
        starts =
        [
            .. Enumerable.Range(0, parts).Select(part => Stripe.Of(FirstStripe(part), work.Stripes, work.Height).Top),
            columns ? work.Height : work.Width,
        ];
        pitch = WaveletPiece.PitchFor(starts.Zip(starts[1..], (start, end) => end - start).Max());
        data = work.Buffers.Add<ushort>(WaveletPiece.Sections * parts * count * pitch + Kernel.MaxSize);
        samples = work.Buffers.Add<ushort>(count * (starts[^1] / SampleStep + 1));
        sampled = new int[parts * count];
    }

    /// <summary>The pieces that are left to a stripe once all have run: some lines, in the part that holds its rows.</summary>
    public (int Part, int First, int End) ShareOf(Stripe stripe)
    {
        var part = ((stripe.Index + 1) * parts - 1) / work.Stripes;
        var (index, stripes) = (stripe.Index - FirstStripe(part), FirstStripe(part + 1) - FirstStripe(part));
        return (part, count * index / stripes, count * (index + 1) / stripes);
    }

    [MethodImpl(Kernel.Inline)]
    public WaveletPiece Piece(int part, int line) =>
        new(data + WaveletPiece.Sections * (part * count + line) * pitch, pitch, Start(part + 1) - Start(part));

    public bool IsMasked(int part, int line, int sample) => work.Region.HasMasks && !work.Region.Unmasked[columns
        ? work.Region.CellAt(Position(line), starts[part] + sample * work.Picture.Fields)
        : work.Region.CellAt(sample, Position(line))];

    /// <summary>
    /// Does what one stripe allows while its pixels are in the cache: rows are transformed, and columns are smoothed
    /// across. Those wait for <see cref="Complete"/>.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Run(Stripe stripe)
    {
        if (columns)
        {
            SmoothColumns(stripe);
            return;
        }

        for (var line = 0; line < count; line++)
        {
            if (Position(line) is var y && y >= stripe.Top && y < stripe.Bottom)
            {
                var (field, piece) = (Field(line), Piece(0, line));
                var row = field.Row(y / work.Picture.Fields);
                new AcrossKernel(row, field.Stride, piece.Length, piece.Smooth(2), piece.Smooth(3), piece.Smooth(4))
                    .Run(work.Simd);
                Transform(0, line);
            }
        }
    }

    /// <summary>Transforms the columns, when every stripe has run.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Complete()
    {
        for (var part = 1; part < parts; part++)
        {
            for (var line = 0; line < count; line++)
            {
                Piece(part - 1, line).Join(Piece(part, line));
            }
        }

        work.ForStripes(TransformShare);
    }

    /// <summary>The least strength among the strongest share of the samples that no mask covers.</summary>
    public int LeastOfStrongest(double share)
    {
        var strongest = (int)Math.Ceiling(sampled.Sum() * share);
        return Math.Max(1, Histogram.LeastOfLargest(samples, count * SamplesIn(Start(parts)), strongest, work.Simd));
    }

    private static int SamplesIn(int length) => (length + SampleStep - 1) / SampleStep;

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void SmoothColumns(Stripe stripe)
    {
        const int Side = TransposeKernel.Side, Chunk = 64;
        var memory = stackalloc byte[(2 * Side + 3 * sizeof(ushort)) * Chunk + Kernel.MaxSize];
        var transposed = Kernel.Align(memory);
        var spare = (ushort*)(transposed + 2 * Side * Chunk);
        var (fields, simd) = (work.Picture.Fields, work.Simd);
        var part = ShareOf(stripe).Part;
        var (start, last) = (Start(part), Start(part + 1));
        var end = Math.Min(last, (stripe.Bottom + fields - 1) / fields);
        for (var top = stripe.Top / fields; top < end; top += Chunk)
        {
            var rows = Math.Min(Chunk, end - top);

            // If the last vector would overwrite the next stripe's samples, the results go to a spare buffer and are copied.
            var direct = rows % (Kernel.MaxSize / sizeof(ushort)) == 0 || end == last;
            for (var line = 0; line < count; line++)
            {
                var target = Piece(part, line).Smooth(2) + top - start;
                for (var next = target + 4 * pitch; next < target + 7 * pitch; next += pitch)
                {
                    Cache.Fetch(next);
                    Cache.Fetch(next + rows - 1);
                }

                var field = Field(line);
                var centre = field.Row(top) + Position(line);
                new TransposeKernel(centre - Side, field.Stride, rows, transposed, Chunk).Run(simd);
                new TransposeKernel(centre, field.Stride, rows, transposed + Side * Chunk, Chunk).Run(simd);
                var to = direct ? target : spare;
                var step = direct ? pitch : Chunk;
                new AcrossKernel(transposed + Side * Chunk, Chunk, rows, to, to + step, to + 2 * step).Run(simd);
                for (var scale = 0; !direct && scale < 3; scale++)
                {
                    new Span<ushort>(spare + scale * Chunk, rows).CopyTo(new Span<ushort>(target + scale * pitch, rows));
                }
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void TransformShare(Stripe stripe)
    {
        for (var (part, line, end) = ShareOf(stripe); line < end; line++)
        {
            var next = Piece(part, line + 1);
            for (var at = next.Smooth(2); at < next.Smooth(4) + next.Length; at += Cache.Line / sizeof(ushort))
            {
                Cache.FetchForLater(at);
            }

            Transform(part, line);
        }
    }

    /// <summary>Also keeps every eighth strength. Zeros, which no threshold counts, stand for those that are masked.</summary>
    [MethodImpl(Kernel.Hot)]
    private void Transform(int part, int line)
    {
        var piece = Piece(part, line);
        piece.Transform(isFirst: part == 0, isLast: part == parts - 1, work.Simd);
        var (masks, length) = (work.Region.HasMasks, piece.Length);
        ushort* first = samples + count * SamplesIn(Start(part)) + line * SamplesIn(length), next = first, from = piece.Strengths;
        new Span<ushort>(first, SamplesIn(length)).Clear();
        for (nint x = line % SampleStep; x < length; x += SampleStep)
        {
            if (!masks || !IsMasked(part, line, (int)x))
            {
                *next++ = from[x];
            }
        }

        sampled[part * count + line] = (int)(next - first);
    }

    private int FirstStripe(int part) => work.Stripes * part / parts;

    /// <summary>A part's first sample. A column of an interlaced picture belongs to one field.</summary>
    [MethodImpl(Kernel.Inline)]
    private int Start(int part) => starts[part] >> (columns ? work.Picture.Fields - 1 : 0);

    /// <summary>Lines take the two fields in turn.</summary>
    [MethodImpl(Kernel.Inline)]
    private View Field(int line) => work.Picture.Luma.Field(line % work.Picture.Fields, work.Picture.Fields);

    [MethodImpl(Kernel.Inline)]
    private int Position(int line) => Math.Min(line * spacing + spacing / 2, (columns ? work.Width : work.Height) - 1);
}
