namespace Framewatch.Analysis;

/// <summary>The picture's format at <paramref name="Frame"/> is not that of the frame before.</summary>
public readonly record struct FormatChange(long Frame, TimeSpan Time, PictureFormat From, PictureFormat To);

/// <summary>A frame's format of picture and of sound. The sound's is 0 on a frame that has none.</summary>
internal readonly record struct SourceFormat(PictureFormat Picture, int SampleRate, int Channels)
{
    public static SourceFormat Of(Frame frame) => frame.Sound is { Length: > 0 } sound
        ? new(frame.Format, sound.SampleRate, sound.Channels)
        : new(frame.Format, 0, 0);
}

/// <summary>Follows a run's format: gives its changes as a bounded list of events, and counts them for the alarm.</summary>
internal sealed class FormatChanges
{
    public const int WindowSeconds = 10;

    // Media time that stands still must not let the list grow.
    private const int MostCounted = 1000;

    private readonly EventThrottle<FormatChange> events = new();
    private readonly List<TimeSpan> recent = [];
    private SourceFormat? latest;

    /// <summary>If the format changes at this frame, how often it has within the window.</summary>
    public int? Observe(FrameResult result)
    {
        if (result.Format is not { } format)
        {
            return null;
        }

        var before = latest ?? format;
        latest = format.Channels == 0 ? before with { Picture = format.Picture } : format;
        if (format.Picture != before.Picture)
        {
            events.Add(new FormatChange(result.Number, result.Time, before.Picture, format.Picture));
        }

        // An encoder may choose between fields and frames for each picture, so the scan alone is no fault.
        var pictureChanged = format.Picture with { Scan = before.Picture.Scan } != before.Picture;
        var soundChanged = format.Channels > 0 && before.Channels > 0
            && (format.SampleRate, format.Channels) != (before.SampleRate, before.Channels);
        if (!pictureChanged && !soundChanged)
        {
            return null;
        }

        var expired = recent.FindLastIndex(time => time <= result.Time - TimeSpan.FromSeconds(WindowSeconds)) + 1;
        recent.RemoveRange(0, Math.Max(expired, recent.Count + 1 - MostCounted));
        recent.Add(result.Time);
        return recent.Count;
    }

    /// <inheritdoc cref="EventThrottle{T}.Take"/>
    public Throttled<FormatChange>? Take(TimeSpan now) => events.Take(now);

    /// <inheritdoc cref="EventThrottle{T}.Flush"/>
    public Throttled<FormatChange>? Flush() => events.Flush();

    public void Keep(Snapshot state)
    {
        state.Keep(ref latest);
        state.Keep(recent);
        EventThrottle<FormatChange>.Keep(state, events);
    }
}
