using Framewatch.Frames;

namespace Framewatch.Benchmarks;

/// <summary>A square picture of grey values from 0 to 255.</summary>
internal sealed class GreyPicture(int side, float[] values)
{
    public int Side => side;

    public float this[int x, int y] => values[y * side + x];

    /// <summary>The middle of a photograph.</summary>
    public static GreyPicture Load(string path, int side)
    {
        using var bytes = new MemoryStream();
        FFmpegProgram.Run(
            ["-i", path, "-vf", $"format=gray,crop={side}:{side}", "-f", "rawvideo", "-"], output => output.CopyTo(bytes));
        return new GreyPicture(side, [.. bytes.ToArray().Select(value => (float)value)]);
    }

    public static GreyPicture From(int side, Func<int, int, float> valueAt)
    {
        var values = new float[side * side];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = valueAt(i % side, i / side);
        }

        return new GreyPicture(side, values);
    }

    /// <summary>Gaussian blur, with mirrored borders.</summary>
    public GreyPicture Blurred(double sigma)
    {
        var reach = (int)Math.Ceiling(3 * sigma);
        var weights = Enumerable.Range(-reach, 2 * reach + 1).Select(i => i == 0 ? 1 : Math.Exp(-i * i / (2 * sigma * sigma)))
            .ToList();
        var total = weights.Sum();
        float[] taps = [.. weights.Select(weight => (float)(weight / total))];
        return FilteredAndTurned(taps).FilteredAndTurned(taps);
    }

    /// <summary>With Gaussian noise added, as 8-bit values.</summary>
    public GreyPicture Quantised(double variance, Random random) => From(side, (x, y) =>
    {
        var noise = variance == 0
            ? 0
            : Math.Sqrt(-2 * variance * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        return (float)Math.Clamp(Math.Round(this[x, y] + noise), 0, 255);
    });

    public Frame ToFrame(FramePool pool)
    {
        var frame = pool.Rent(new PictureFormat(side, side, FullRange: true));
        for (var y = 0; y < side; y++)
        {
            var row = frame[0].Row(y);
            for (var x = 0; x < side; x++)
            {
                row[x] = (byte)this[x, y];
            }

            frame[1].Row(y / 2).Fill(128);
            frame[2].Row(y / 2).Fill(128);
        }

        return frame;
    }

    /// <summary>Filters down the columns and swaps the axes, so that twice filters both ways.</summary>
    private GreyPicture FilteredAndTurned(float[] taps)
    {
        var sums = new float[values.Length];
        for (var y = 0; y < side; y++)
        {
            var sum = sums.AsSpan(y * side, side);
            for (var tap = 0; tap < taps.Length; tap++)
            {
                var from = Math.Abs(y + tap - taps.Length / 2);
                var row = values.AsSpan((from < side ? from : 2 * side - 2 - from) * side, side);
                for (var x = 0; x < sum.Length; x++)
                {
                    sum[x] += taps[tap] * row[x];
                }
            }
        }

        return From(side, (x, y) => sums[x * side + y]);
    }
}
