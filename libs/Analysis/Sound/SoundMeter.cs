using Framewatch.Frames;

namespace Framewatch.Analysis;

/// <summary>Measures the sound that plays during each frame.</summary>
internal sealed class SoundMeter : Detector
{
    private const double FloorDb = -96;

    private static readonly Metric Level = new("audio_level", "Sound level", "dBFS", "RMS level of the loudest channel.", -60, 0);

    public static DetectorInfo Info { get; } = new([Level], [], _ => new SoundMeter());

    public override void Measure(Frame frame, Profile profile, FrameResult result)
    {
        if (frame.Sound is not { Length: > 0 } sound)
        {
            return;
        }

        var levels = new float[sound.Channels];
        var samples = sound.Samples.Span;
        for (var channel = 0; channel < levels.Length; channel++)
        {
            long squares = 0;
            for (var i = channel; i < samples.Length; i += levels.Length)
            {
                squares += samples[i] * samples[i];
            }

            levels[channel] = (float)Math.Max(FloorDb, 10 * Math.Log10(squares / (32768.0 * 32768 * sound.Length)));
        }

        result.SoundLevels = levels;
        result[Level] = levels.Max();
    }
}
