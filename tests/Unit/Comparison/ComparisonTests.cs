using CsCheck;
using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.UnitTests;

public sealed class ComparisonTests : IDisposable
{
    private readonly FramePool frames = new();
    private readonly StripePool one = new(1);
    private readonly StripePool three = new(3);

    public void Dispose()
    {
        one.Dispose();
        three.Dispose();
        frames.Dispose();
    }

    [Fact]
    public void Every_width_and_thread_count_gives_the_scalar_result() =>
        Gen.Select(Gen.Int[1, 150], Gen.Int[1, 40], Gen.Int[4, 5].Select(half => 2 * half), Gen.Enum<ChromaLayout>(),
            Gen.Int[0, 999]).Sample(
            (width, height, depth, chroma, seed) =>
            {
                var (format, random, peak) =
                    (new PictureFormat(width, height, chroma, depth), new Random(seed), (1 << depth) - 1);
                int Sample(int x, int y) =>
                    (seed % 3) switch { 0 => random.Next(peak + 1), 1 => random.Next(3), _ => peak - random.Next(3) };
                using Frame a = Paint(format, Sample), b = Paint(format, Sample);
                using var scalar = new FrameComparer(one, SimdLevel.Scalar);
                foreach (var level in SimdSupport.Available)
                {
                    using var comparer = new FrameComparer(three, level);
                    Assert.Equal(scalar.Compare(a, b), comparer.Compare(a, b));
                    Assert.Equal(
                        Thumbnail.Of(a).DistanceTo(Thumbnail.Of(b), SimdLevel.Scalar),
                        Thumbnail.Of(a).DistanceTo(Thumbnail.Of(b), level));
                }
            },
            iter: 60, threads: 1, seed: "0000000000aa");

    [Fact]
    public void The_extremes_of_the_widest_picture_do_not_overflow()
    {
        var format = new PictureFormat(PictureFormat.MaxSide, 12, ChromaLayout.Yuv444, 10);
        using Frame black = Paint(format, (_, _) => 0), white = Paint(format, (_, _) => 1023);
        foreach (var level in SimdSupport.Available)
        {
            using var comparer = new FrameComparer(one, level);
            Assert.Equal(0, SquaredErrors.Psnr(comparer.Compare(black, white).Errors.All, 10));
            Assert.Equal(1, comparer.Compare(white, white).Ssim);
        }
    }

    [Fact]
    public void A_late_start_and_dropped_frames_are_followed_but_a_freeze_is_not()
    {
        int[] shown = [.. Enumerable.Range(17, 60), .. Enumerable.Range(80, 100)];
        var distorted = Clip(shown.Select(picture => picture is > 120 and < 150 ? 120 : picture), gain: 0.8);

        var offsets = FrameMatcher.Offsets(Clip(Enumerable.Range(0, 200)), distorted, 50, SimdSupport.Best)!;

        Assert.Equal(shown, offsets.Select((offset, frame) => frame + offset));
    }

    [Fact]
    public void An_early_start_is_found_a_still_keeps_its_times_and_strangers_are_refused()
    {
        int[]? Offsets(IEnumerable<int> reference, IEnumerable<int> distorted) =>
            FrameMatcher.Offsets(Clip(reference), Clip(distorted), 50, SimdSupport.Best);

        Assert.All(Offsets(Enumerable.Range(30, 60), Enumerable.Range(0, 120))!, offset => Assert.Equal(-30, offset));
        Assert.All(Offsets(Enumerable.Repeat(1, 60), Enumerable.Repeat(1, 40))!, offset => Assert.Equal(0, offset));
        Assert.Null(Offsets(Enumerable.Range(0, 60), Enumerable.Range(500, 60)));
    }

    private List<Thumbnail> Clip(IEnumerable<int> pictures, double gain = 1) =>
    [
        .. pictures.Select((picture, index) =>
        {
            var random = new Random(picture * picture);
            using var frame = Paint(new PictureFormat(32, 18), (_, _) => (int)(gain * random.Next(30, 220)));
            frame.Time = index * frame.Duration;
            return Thumbnail.Of(frame);
        }),
    ];

    private Frame Paint(PictureFormat format, Func<int, int, int> sample)
    {
        var frame = frames.Rent(format);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                for (var x = 0; x < frame[plane].Width; x++)
                {
                    BitConverter.GetBytes(sample(x, y)).AsSpan(0, format.BytesPerSample)
                        .CopyTo(frame[plane].Row(y)[(x * format.BytesPerSample)..]);
                }
            }
        }

        return frame;
    }
}
