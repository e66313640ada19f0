using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Exact sums over one channel's samples in a block.</summary>
/// <param name="Sum">Of the samples.</param>
/// <param name="Squares">Of their squares.</param>
/// <param name="Min">The lowest sample, or 0.</param>
/// <param name="Max">The highest sample, or 0.</param>
/// <param name="Bits">Every bit that is set in any sample.</param>
internal readonly record struct ChannelSums(long Sum, long Squares, int Min, int Max, int Bits)
{
    /// <summary>Vectors whose 15-bit halves of squares still add up within 32 bits.</summary>
    private const int MostVectors = 1 << 15;

    /// <summary>
    /// Fills one entry for each of the interleaved channels. Every vector level uses 128 bits: a frame's sound is a few
    /// thousand samples, and wider vectors would spend what they save on folding their lanes.
    /// </summary>
    public static void Measure(ReadOnlySpan<short> samples, Span<ChannelSums> channels, SimdLevel simd)
    {
        channels.Clear();
        var period = channels.Length * Vector128<short>.Count;
        while (simd != SimdLevel.Scalar && samples.Length >= period)
        {
            var length = Math.Min(samples.Length / period, MostVectors) * period;
            for (var phase = 0; phase < period; phase += Vector128<short>.Count)
            {
                AddVectors(samples[..length], phase, period, channels);
            }

            samples = samples[length..];
        }

        for (var i = 0; i < samples.Length; i++)
        {
            int sample = samples[i];
            Add(ref channels[i % channels.Length], new ChannelSums(sample, sample * sample, sample, sample, sample));
        }
    }

    /// <summary>The mean square about the mean, so that a dead input's steady offset is not taken for sound.</summary>
    public double Variance(int length) => (double)((Int128)Squares * length - (Int128)Sum * Sum) / length / length;

    /// <summary>Takes one vector from each period, so that a lane always holds the same channel.</summary>
    private static void AddVectors(ReadOnlySpan<short> samples, int phase, int period, Span<ChannelSums> channels)
    {
        Vector128<short> min = default, max = default, bits = default;
        Lanes lower = default, upper = default;
        for (var at = phase; at < samples.Length; at += period)
        {
            var vector = Vector128.Create(samples[at..]);
            min = Vector128.Min(min, vector);
            max = Vector128.Max(max, vector);
            bits = bits | vector;
            lower = lower.With(Vector128.WidenLower(vector));
            upper = upper.With(Vector128.WidenUpper(vector));
        }

        for (var lane = 0; lane < Vector128<short>.Count; lane++)
        {
            var (half, i) = (lane < 4 ? lower : upper, lane % 4);
            var squares = ((long)half.HighSquares[i] << 15) + half.LowSquares[i];
            Add(
                ref channels[(phase + lane) % channels.Length],
                new ChannelSums(half.Sums[i], squares, min[lane], max[lane], bits[lane]));
        }
    }

    private static void Add(ref ChannelSums total, ChannelSums part) => total = new ChannelSums(
        total.Sum + part.Sum,
        total.Squares + part.Squares,
        Math.Min(total.Min, part.Min),
        Math.Max(total.Max, part.Max),
        total.Bits | part.Bits);

    private readonly record struct Lanes(Vector128<int> Sums, Vector128<int> HighSquares, Vector128<int> LowSquares)
    {
        public Lanes With(Vector128<int> samples)
        {
            var squares = samples * samples;
            return new Lanes(Sums + samples, HighSquares + (squares >> 15), LowSquares + (squares & Vector128.Create(0x7FFF)));
        }
    }
}
