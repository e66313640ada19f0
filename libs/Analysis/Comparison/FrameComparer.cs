namespace Framewatch.Analysis;

/// <summary>The mean squared errors of a picture's planes, and of all its samples. Over a clip, they are averaged.</summary>
public readonly record struct SquaredErrors(double Y, double U, double V, double All)
{
    /// <summary>In decibels, and infinite where there is no error.</summary>
    public static double Psnr(double meanSquaredError, int bitDepth) =>
        10 * Math.Log10(Math.Pow((1 << bitDepth) - 1, 2) / meanSquaredError);
}

/// <summary>
/// PSNR, and the SSIM of luma as in Wang, Bovik, Sheikh and Simoncelli, "Image Quality Assessment: From Error Visibility
/// to Structural Similarity": the mean over every place where the whole Gaussian window fits. Stripes return integers, so
/// neither threads nor vector width change a value.
/// </summary>
public sealed unsafe class FrameComparer(StripePool pool, SimdLevel simd) : IDisposable
{
    private const int Margin = WindowKernel.Taps - 1;

    // A stripe's memory: the moments of a row, their means, and a ring of rows that are filtered across.
    private const int RowSets = 2 + WindowKernel.Taps;

    private NativeBuffer[] scratch = [];
    private int stride;

    /// <summary>The two must have one size, chroma layout and depth. SSIM is null if the window does not fit.</summary>
    public (SquaredErrors Errors, double? Ssim) Compare(Frame reference, Frame distorted)
    {
        var (format, other) = (reference.Format, distorted.Format);
        if (format != other with { Scan = format.Scan, FullRange = format.FullRange })
        {
            throw new ArgumentException($"{other} cannot be compared with {format}.", nameof(distorted));
        }

        Reserve(format.Width);
        var hasSsim = format.Width > Margin && format.Height > Margin;
        var totals = new long[PictureFormat.Planes + 1];
        pool.For(scratch.Length, stripe =>
        {
            for (var plane = 0; plane < PictureFormat.Planes; plane++)
            {
                Interlocked.Add(ref totals[plane], SquaredError(reference[plane], distorted[plane], stripe));
            }

            Interlocked.Add(ref totals[^1], hasSsim ? Ssim(reference[0], distorted[0], format.BitDepth, stripe) : 0);
        });

        double luma = format.Width * format.Height, chroma = format.PlaneWidth(1) * format.PlaneHeight(1);
        var all = (totals[0] + totals[1] + totals[2]) / (luma + (2 * chroma));
        return (
            new SquaredErrors(totals[0] / luma, totals[1] / chroma, totals[2] / chroma, all),
            hasSsim ? (double)totals[^1] / SsimKernel.One / (format.Width - Margin) / (format.Height - Margin) : null);
    }

    public void Dispose()
    {
        Array.ForEach(scratch, buffer => buffer.Dispose());
        scratch = [];
        stride = 0;
    }

    private void Reserve(int width)
    {
        // An odd number of cache lines, so that the rows of the window do not all fall in one set of the cache.
        if (Kernel.RoundUp(width, Kernel.MaxSize) + (3 * Kernel.MaxSize / sizeof(float)) is var needed && needed > stride)
        {
            Dispose();
            stride = needed;
            var bytes = RowSets * MomentKernel.Rows * stride * sizeof(float);
            scratch = [.. Enumerable.Range(0, pool.Threads).Select(_ => new NativeBuffer(bytes))];
            Array.ForEach(scratch, buffer => new Span<byte>(buffer.Data, bytes).Clear());
        }
    }

    private (int From, int To) RowsOf(int stripe, int rows) =>
        (rows * stripe / scratch.Length, rows * (stripe + 1) / scratch.Length);

    private long SquaredError(Plane a, Plane b, int stripe)
    {
        var sum = 0L;
        for (var (y, end) = RowsOf(stripe, a.Height); y < end; y++)
        {
            new SquaredErrorKernel(a.Data + (y * a.Stride), b.Data + (y * b.Stride), a.Width, a.RowBytes > a.Width, &sum)
                .Run(simd);
        }

        return sum;
    }

    private long Ssim(Plane a, Plane b, int bitDepth, int stripe)
    {
        var (from, to) = RowsOf(stripe, a.Height - Margin);
        var count = a.Width - Margin;
        var set = MomentKernel.Rows * stride;
        var middle = 1 << (bitDepth - 1);
        var sum = 0L;
        float* moments = (float*)scratch[stripe].Data, means = moments + set, ring = means + set;
        var taps = stackalloc float*[WindowKernel.Taps];
        for (var y = from; y < to + Margin; y++)
        {
            new MomentKernel(a.Data + (y * a.Stride), b.Data + (y * b.Stride), a.Width, bitDepth > 8, middle, moments, stride)
                .Run(simd);
            for (var row = 0; row < set; row += stride)
            {
                for (var tap = 0; tap < WindowKernel.Taps; tap++)
                {
                    taps[tap] = moments + row + tap;
                }

                new WindowKernel(taps, count, ring + (y % WindowKernel.Taps * set) + row).Run(simd);
                if (y >= from + Margin)
                {
                    for (var tap = 0; tap < WindowKernel.Taps; tap++)
                    {
                        taps[tap] = ring + ((y - Margin + tap) % WindowKernel.Taps * set) + row;
                    }

                    new WindowKernel(taps, count, means + row).Run(simd);
                }
            }

            if (y >= from + Margin)
            {
                new SsimKernel(means, stride, count, middle, (1 << bitDepth) - 1, &sum).Run(simd);
            }
        }

        return sum;
    }
}
