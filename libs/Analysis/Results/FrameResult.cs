namespace Framewatch.Analysis;

/// <summary>All that was measured on one frame.</summary>
public sealed class FrameResult
{
    /// <summary>Values are rounded to this many decimals, so that they read the same wherever they are shown.</summary>
    public const int Decimals = 4;

    private readonly float[] values = new float[Metrics.All.Count];

    /// <summary>A result with every value blank.</summary>
    public FrameResult(long number, TimeSpan time, TimeSpan duration)
    {
        Number = number;
        Time = time;
        Duration = duration;
        Array.Fill(values, float.NaN);
    }

    public long Number { get; }

    public TimeSpan Time { get; }

    public TimeSpan Duration { get; }

    /// <summary>In the order of <see cref="Metrics.All"/>. NaN stands for a blank here, and must never be shown.</summary>
    public ReadOnlySpan<float> Values => values;

    /// <summary>Where the transmission detectors see damage; null when they see none.</summary>
    public DamageMap? Damage { get; set; }

    /// <summary>Each sound channel's level in dBFS; empty when there is no sound.</summary>
    public ReadOnlyMemory<float> SoundLevels { get; set; }

    /// <summary>Null unless the analyser was asked to save it at this frame.</summary>
    public DetectorMemory? Memory { get; internal set; }

    /// <summary>What the rules need to know beside the values. It is not stored; null for a result that was.</summary>
    internal SceneCues? Cues { get; set; }

    /// <summary>Of the frame that was measured. It is not stored either.</summary>
    internal SourceFormat? Format { get; init; }

    /// <summary>Null is a blank: the value could not be measured, or was not asked for.</summary>
    public double? this[string metric]
    {
        get => values[IndexOf(metric)] is var value && float.IsNaN(value) ? null : Math.Round(value, Decimals);
        set => values[IndexOf(metric)] = value is { } number && double.IsFinite(number)
            ? (float)Math.Round(number, Decimals) + 0f // Adding zero turns -0 into 0.
            : float.NaN;
    }

    public double? this[Metric metric]
    {
        get => this[metric.Name];
        set => this[metric.Name] = value;
    }

    private static int IndexOf(string metric) => Metrics.IndexOf(metric) is var index and >= 0
        ? index
        : throw new ArgumentException($"There is no metric named '{metric}'.", nameof(metric));
}
