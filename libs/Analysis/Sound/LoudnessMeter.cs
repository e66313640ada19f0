namespace Framewatch.Analysis;

/// <summary>EBU R 128 loudness in LUFS, renewed every 100 ms. Its memory does not grow with time.</summary>
internal sealed class LoudnessMeter
{
    private const int StepsPerSecond = 10;
    private const int MomentarySteps = 4;
    private const int ShortTermSteps = 30;
    private const double AbsoluteGate = -70;
    private const double RelativeGate = -10;
    private const int BinsPerUnit = 20;

    /// <summary>Below it, the shelf of the K-weighting comes too near half the rate.</summary>
    private const int LowestSampleRate = 8000;

    private const double Surround = 1.41;

    private readonly KWeighting[] filters = new KWeighting[SoundBlock.MaxChannels];
    private readonly double[] powers = new double[ShortTermSteps];

    // The 400 ms blocks above the absolute gate, by loudness. Their power is kept exactly; only the gate is rounded.
    private readonly (long Blocks, double Power)[] histogram = new (long, double)[90 * BinsPerUnit];
    private (int SampleRate, int Channels) format;
    private long steps;
    private int samplesInStep;
    private double energyInStep;

    public static TimeSpan MomentaryWindow { get; } = TimeSpan.FromSeconds((double)MomentarySteps / StepsPerSecond);

    /// <summary>Null until its window is full.</summary>
    public double? Momentary => steps < MomentarySteps ? null : Lufs(MeanPower(MomentarySteps));

    /// <summary>Null until its window is full.</summary>
    public double? ShortTerm => steps < ShortTermSteps ? null : Lufs(MeanPower(ShortTermSteps));

    /// <summary>Null until something has been louder than the absolute gate.</summary>
    public double? Integrated { get; private set; }

    public void Add(SoundBlock sound)
    {
        if (format != (sound.SampleRate, sound.Channels))
        {
            format = (sound.SampleRate, sound.Channels);
            Interrupt();
        }

        var stepLength = sound.SampleRate / StepsPerSecond;
        for (var done = 0; done < sound.Length && sound.SampleRate >= LowestSampleRate;)
        {
            var length = Math.Min(sound.Length - done, stepLength - samplesInStep);
            var samples = sound.Samples.Span.Slice(done * sound.Channels, length * sound.Channels);
            for (var channel = 0; channel < sound.Channels; channel++)
            {
                energyInStep += WeightOf(sound.SpeakerOf(channel))
                    * filters[channel].Energy(samples[channel..], sound.Channels);
            }

            done += length;
            samplesInStep += length;
            if (samplesInStep == stepLength)
            {
                EndStep();
            }
        }
    }

    /// <summary>Starts the windows afresh after a break. The integrated loudness carries on.</summary>
    public void Interrupt()
    {
        Array.Fill(filters, new KWeighting(Math.Max(format.SampleRate, LowestSampleRate)));
        steps = 0;
        samplesInStep = 0;
        energyInStep = 0;
    }

    public void Keep(Snapshot state)
    {
        state.Keep(ref format);
        state.Keep(filters.AsSpan(0, format.Channels));
        state.Keep(powers.AsSpan());
        state.Keep(ref steps);
        state.Keep(ref samplesInStep);
        state.Keep(ref energyInStep);
        var integrated = Integrated;
        state.Keep(ref integrated);
        Integrated = integrated;

        // Only the bins from the quietest block to the loudest hold anything.
        var first = state.Exchange(Math.Max(0, Array.FindIndex(histogram, bin => bin.Blocks > 0)));
        var end = state.Exchange(Array.FindLastIndex(histogram, bin => bin.Blocks > 0) + 1);
        if (state.IsRestoring)
        {
            Array.Clear(histogram);
        }

        state.Keep(histogram.AsSpan(first..end));
    }

    private static double WeightOf(Speakers speaker) =>
        speaker is Speakers.LowFrequency or Speakers.SecondLowFrequency ? 0 : (speaker & Speakers.Surround) != 0 ? Surround : 1;

    private static double Lufs(double power) => Math.Max(SoundMeter.FloorDb, -0.691 + 10 * Math.Log10(power));

    private void EndStep()
    {
        powers[steps++ % ShortTermSteps] = energyInStep / samplesInStep;
        samplesInStep = 0;
        energyInStep = 0;
        if (Momentary is { } loudness and > AbsoluteGate)
        {
            ref var bin = ref histogram[BinOf(loudness)];
            bin = (bin.Blocks + 1, bin.Power + MeanPower(MomentarySteps));
            Integrated = LoudnessFrom(BinOf(LoudnessFrom(0) + RelativeGate));
        }
    }

    private int BinOf(double loudness) => Math.Clamp((int)((loudness - AbsoluteGate) * BinsPerUnit), 0, histogram.Length - 1);

    private double LoudnessFrom(int firstBin)
    {
        var (blocks, power) = (0L, 0.0);
        foreach (var bin in histogram.AsSpan(firstBin))
        {
            blocks = blocks + bin.Blocks;
            power = power + bin.Power;
        }

        return Lufs(power / blocks);
    }

    private double MeanPower(int lastSteps)
    {
        var sum = 0.0;
        for (var step = steps - lastSteps; step < steps; step++)
        {
            sum += powers[step % ShortTermSteps];
        }

        return sum / lastSteps;
    }
}
