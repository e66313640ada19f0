namespace Framewatch.Analysis;

/// <summary>
/// The two filters of ITU-R BS.1770 for one channel: a shelf for the head, then a high-pass. The standard gives
/// coefficients for 48 kHz only; these are the analogue prototypes that yield them, so any rate works. Each output
/// depends on the last, which leaves nothing for vectors.
/// </summary>
internal struct KWeighting(int sampleRate)
{
    private Biquad shelf =
        Biquad.Shelf(sampleRate, frequency: 1681.974450955533, q: 0.7071752369554196, gainDb: 3.999843853973347);
    private Biquad highPass = Biquad.HighPass(sampleRate, frequency: 38.13547087602444, q: 0.5003270373238773);

    /// <summary>
    /// Filters every <paramref name="step"/>th sample, and returns the sum of the squares, with full scale as 1.
    /// </summary>
    public double Energy(ReadOnlySpan<short> samples, int step)
    {
        var first = shelf;
        var second = highPass;
        var energy = 0.0;
        for (var at = 0; at < samples.Length; at += step)
        {
            var weighted = second.Next(first.Next(samples[at]));
            energy += weighted * weighted;
        }

        shelf = first.FlushedToZero();
        highPass = second.FlushedToZero();
        return energy / (32768.0 * 32768);
    }

    private struct Biquad(double b0, double b1, double b2, double a1, double a2)
    {
        private double z1;
        private double z2;

        public static Biquad Shelf(int sampleRate, double frequency, double q, double gainDb)
        {
            var (k, a0, a1, a2) = Poles(sampleRate, frequency, q);
            var high = Math.Pow(10, gainDb / 20);
            var band = Math.Pow(high, 0.4996667741545416) * k / q;
            return new Biquad((high + band + k * k) / a0, 2 * (k * k - high) / a0, (high - band + k * k) / a0, a1, a2);
        }

        public static Biquad HighPass(int sampleRate, double frequency, double q)
        {
            var (_, _, a1, a2) = Poles(sampleRate, frequency, q);
            return new Biquad(1, -2, 1, a1, a2);
        }

        public double Next(double input)
        {
            var output = b0 * input + z1;
            z1 = b1 * input + z2 - a1 * output;
            z2 = b2 * input - a2 * output;
            return output;
        }

        /// <summary>In silence the state would decay into subnormal numbers, which are many times slower.</summary>
        public readonly Biquad FlushedToZero() => Math.Abs(z1) + Math.Abs(z2) < 1e-12 ? this with { z1 = 0, z2 = 0 } : this;

        private static (double K, double A0, double A1, double A2) Poles(int sampleRate, double frequency, double q)
        {
            var k = Math.Tan(Math.PI * frequency / sampleRate);
            var a0 = 1 + k / q + k * k;
            return (k, a0, 2 * (k * k - 1) / a0, (1 - k / q + k * k) / a0);
        }
    }
}
