using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// What the frame model is shown: a picture's seams by grid, its motion, and the same of the recent past. Damage starts
/// in mid-shot and ends with the next intra picture, while the lines of a scene come with a cut and stay.
/// </summary>
internal sealed class FrameFeatures
{
    public const int Count = 64;

    // The first features are remembered: as they were a frame ago, and as a quick and a slow mean.
    private const int Remembered = 8;
    private const double QuickSeconds = 0.2;
    private const double SlowSeconds = 2;

    private readonly float[] past = new float[3 * Remembered];
    private float age;

    /// <summary>Writes a frame's features. Give every frame, in order.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Next(in SeamRows rows, in PictureFacts picture, Span<short> features)
    {
        var steps = picture.Steps;
        if (!picture.HasPrevious)
        {
            Array.Clear(past);
            age = 0;
        }

        var list = new Writer(features);
        list.AddLengths(rows.Unscaled.Convincing, rows.Unscaled.Strict, rows.Scaled.Convincing, rows.Scaled.Strict);
        list.AddLengths(rows.OffUnscaled.Convincing, rows.OffUnscaled.Strict);
        list.Add(Math.Log(1 + picture.Motion));
        list.Add(2 * Math.Sqrt(Math.Max(0, 1 - picture.Likeness)));
        list.AddLengths(rows.OffScaled.Convincing, rows.OffScaled.Strict, rows.OffScaled.Longest, rows.OffScaled.Fresh);
        foreach (var sums in (ReadOnlySpan<SeamSums>)[rows.Unscaled, rows.Scaled, rows.OffUnscaled])
        {
            list.AddLengths(sums.Length, sums.Fresh, sums.Longest, sums.SecondLongest, sums.ThirdLongest);
            list.Add(2 * sums.Likeliest);
        }

        list.Add(Math.Log(Math.Max(1, picture.Windows) / 16.0));
        list.Add(picture.Fields - 1);
        list.Add(Math.Min(1, age));
        list.Add(picture.HasPrevious ? 0 : 1);
        list.Add(picture.MovingShare);
        list.Add(picture.GroundShare);
        list.Add(Ratio(steps.OnMacroblocks, steps.All));
        list.Add(Ratio(steps.BetweenBlocks, steps.All));
        list.Add(Ratio(steps.Change, steps.All) / 2);
        list.Add(Ratio(steps.Texture, steps.All));
        foreach (var value in past)
        {
            list.Add(value);
        }

        Remember(features, picture.Duration.TotalSeconds);
    }

    public void Keep(Snapshot state)
    {
        state.Keep(past.AsSpan());
        state.Keep(ref age);
    }

    /// <summary>The logarithm of a ratio of two sums of a site. The offset keeps it near 0 when both are small.</summary>
    private static double Ratio(double sum, double other) =>
        Math.Log((sum + LogarithmKernel.Offset) / (other + LogarithmKernel.Offset));

    private void Remember(ReadOnlySpan<short> features, double seconds)
    {
        age += (float)seconds;
        for (var i = 0; i < Remembered; i++)
        {
            var value = (float)features[i] / Network.One;
            past[i] = value;
            past[Remembered + i] += (value - past[Remembered + i]) * (float)Math.Min(1, seconds / QuickSeconds);
            past[2 * Remembered + i] += (value - past[2 * Remembered + i]) * (float)Math.Min(1, seconds / SlowSeconds);
        }
    }

    private ref struct Writer(Span<short> features)
    {
        private readonly Span<short> features = features;
        private int count;

        public void Add(double value) => features[count++] = (short)Math.Round(value * Network.One);

        public void AddLengths(params ReadOnlySpan<double> lengths)
        {
            foreach (var length in lengths)
            {
                Add(Math.Log(1 + length));
            }
        }
    }
}
