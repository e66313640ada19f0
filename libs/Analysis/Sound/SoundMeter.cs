namespace Framewatch.Analysis;

/// <summary>Measures the sound that plays during each frame. docs/sound.md gives the reasons for the constants.</summary>
internal sealed class SoundMeter(SimdLevel simd) : Detector
{
    /// <summary>The level of digital silence, in place of minus infinity: 16 bits hold nothing quieter.</summary>
    public const double FloorDb = -96;

    /// <summary>One side is dead, rather than the mix quiet, when it lies this far below the other.</summary>
    private const double DeadSideDb = 20;

    /// <summary>In a surround mix, left and right are in use only when one of them is above this.</summary>
    private const double InUseDb = -50;

    /// <summary>
    /// A recording's sound may end up to two seconds before its picture; a track that is absent for longer has gone.
    /// </summary>
    private static readonly TimeSpan RaggedEnd = TimeSpan.FromSeconds(2.1);

    private static readonly Metric Level = new("audio_level", "Sound level", "dBFS", "RMS level of the loudest channel.", -60, 0);
    private static readonly Metric Left =
        new("audio_left", "Left level", "dBFS", "RMS level of the left or only channel.", -60, 0);
    private static readonly Metric Right = new("audio_right", "Right level", "dBFS", "RMS level of the right channel.", -60, 0);
    private static readonly Metric Peak = new("audio_peak", "Sound peak", "dBFS", "The largest sample of any channel.", -60, 0);

    private static readonly Metric Silence = new(
        "audio_silence", "Silence", "dBFS", "RMS level of a dead left or right channel, or else of the loudest channel.", -96, 0);

    private static readonly Metric Clipping = new(
        "audio_clipping", "Clipping", "%", "Percentage of the worst channel's samples on cut-off peaks, over 0.4 s.", 0, 10);

    private static readonly Metric Missing =
        new("no_audio", "No audio", "s", "Seconds for which the sound track has given nothing.", 0, 10);

    private static readonly Metric Momentary = new(
        "loudness_momentary", "Momentary loudness", "LUFS", "EBU R 128 loudness of the last 0.4 s.", -60, 0);

    private static readonly Metric ShortTerm = new(
        "loudness_short_term", "Short-term loudness", "LUFS", "EBU R 128 loudness of the last 3 s.", -60, 0);

    private static readonly Metric Integrated = new(
        "loudness_integrated", "Integrated loudness", "LUFS", "Gated EBU R 128 loudness since the analysis began.", -60, 0);

    private readonly LoudnessMeter loudness = new();
    private readonly ClippingMeter clipping = new();
    private TimeSpan missingFor;
    private bool hadTrack;

    public static DetectorInfo Info { get; } = new(
        [Level, Left, Right, Peak, Silence, Clipping, Missing, Momentary, ShortTerm, Integrated],
        [
            // Pauses in speech are the likeliest false alarm, so silence waits nearly all of the 2 s and 5 s that it may.
            new(Silence.Name, Silence.Title, Origin.Capturing, Held(-60, -60, 1.9, 4.8))
            {
                Direction = Direction.Below,
                SceneRule = () => new SilenceRule(),
            },
            new(Clipping.Name, Clipping.Title, Origin.Capturing, Held(0.3, 1, 1.5, 4)) { SceneRule = () => new ClippingRule() },
            new(Missing.Name, Missing.Title, Origin.Transmission, Held(0.5, 0.5, 1.9, 3.5)) { CountsSeconds = true },
        ],
        simd => new SoundMeter(simd));

    public override void Measure(Frame frame, Profile profile, FrameResult result)
    {
        hadTrack |= frame.Sound is not null;
        if (frame.Sound is not { Length: > 0 } sound)
        {
            missingFor += frame.Duration;
            var expected = frame.Sound is not null || profile.RequireSound || (hadTrack && missingFor > RaggedEnd);
            result[Missing] = expected ? missingFor.TotalSeconds : null;
            return;
        }

        if (missingFor >= LoudnessMeter.MomentaryWindow)
        {
            loudness.Interrupt();
            clipping.Interrupt();
        }

        missingFor = TimeSpan.Zero;
        result[Missing] = 0;
        Span<ChannelSums> sums = stackalloc ChannelSums[sound.Channels];
        ChannelSums.Measure(sound.Samples.Span, sums, simd);
        MeasureLevels(sums, sound, result);
        result[Clipping] = 100 * clipping.Add(sound, sums);
        loudness.Add(sound);
        result[Momentary] = loudness.Momentary;
        result[ShortTerm] = loudness.ShortTerm;
        result[Integrated] = loudness.Integrated;
    }

    public override void Keep(Snapshot state)
    {
        loudness.Keep(state);
        clipping.Keep(state);
        state.Keep(ref missingFor);
        state.Keep(ref hadTrack);
    }

    private static void MeasureLevels(ReadOnlySpan<ChannelSums> sums, SoundBlock sound, FrameResult result)
    {
        var levels = new float[sums.Length];
        var peak = 0;
        for (var channel = 0; channel < levels.Length; channel++)
        {
            levels[channel] = (float)Math.Round(Decibels(sums[channel].Variance(sound.Length)), FrameResult.Decimals);
            peak = Math.Max(peak, Math.Max(sums[channel].Max, -sums[channel].Min));
        }

        result.SoundLevels = levels;
        result[Level] = levels.Max();
        result[Left] = levels[0];
        result[Right] = levels.Length > 1 ? levels[1] : null;
        result[Peak] = Decibels((double)peak * peak);
        var hasSides = levels.Length > 1 && sound.SpeakerOf(1) != Speakers.LowFrequency;
        result[Silence] = (hasSides ? DeadSide(levels) : null) ?? levels.Max();
    }

    /// <summary>
    /// The level of left or right where it has died beside the other. No other channel can be judged alone: a surround
    /// track rightly carries stereo with nothing else, or speech in the centre only.
    /// </summary>
    private static double? DeadSide(float[] levels)
    {
        if (levels is not [var left, var right, ..])
        {
            return null;
        }

        var (quiet, loud) = (Math.Min(left, right), Math.Max(left, right));
        return loud - quiet >= DeadSideDb && (levels.Length == 2 || loud > InUseDb) ? quiet : null;
    }

    private static double Decibels(double squared) => Math.Max(FloorDb, 10 * Math.Log10(squared / (32768.0 * 32768)));

    private static AlarmRule Held(double yellow, double red, double yellowSeconds, double redSeconds) =>
        new(yellow, red) { YellowHold = TimeSpan.FromSeconds(yellowSeconds), RedHold = TimeSpan.FromSeconds(redSeconds) };
}
