using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Transport;

namespace Framewatch.Cli;

/// <summary>Something that happened to the input, just before <paramref name="Frame"/>.</summary>
internal sealed record InputEvent(string Kind, long Frame, TimeSpan Time, string Detail);

/// <summary>What became of one input. It grows by the segment and the alarm, never by the frame.</summary>
internal sealed class AnalysisReport(string input, string codec, int? program, Profile profile)
{
    private readonly AlarmTracker tracker = new(profile);
    private readonly SegmentBuilder segmentBuilder = new();
    private readonly Statistics[] statistics = new Statistics[Metrics.All.Count];
    private readonly List<Segment> segments = [];
    private readonly List<Alarm> alarms = [];
    private readonly List<InputEvent> events = [];
    private PictureFormat latestFormat;
    private (long Number, TimeSpan Time, TimeSpan Duration) latest;

    public string Input => input;

    public string Codec => codec;

    public int? Program => program;

    /// <summary>The first frame's; <see cref="Events"/> has the changes.</summary>
    public PictureFormat Format { get; private set; }

    public (int SampleRate, int Channels)? Sound { get; private set; }

    public long Frames { get; private set; }

    public TimeSpan Duration { get; private set; }

    public TransportReport? Transport { get; private set; }

    /// <summary>In the order of <see cref="Metrics.All"/>.</summary>
    public IReadOnlyList<Statistics> Statistics => statistics;

    public IReadOnlyList<Segment> Segments => segments;

    /// <summary>In the order of their first frames.</summary>
    public IReadOnlyList<Alarm> Alarms => alarms;

    public IReadOnlyList<InputEvent> Events => events;

    /// <summary>Why the rig, and not the input, ended the analysis early.</summary>
    public string? RigFailure { get; set; }

    public Health Verdict => alarms.Count == 0 ? Health.Green : alarms.Max(alarm => alarm.Severity);

    public void Describe(Frame frame)
    {
        if (frame.Number == 0)
        {
            Format = frame.Format;
        }
        else if (frame.Format != latestFormat)
        {
            events.Add(new InputEvent("format_change", frame.Number, frame.Time, $"{latestFormat} to {frame.Format}"));
        }

        latestFormat = frame.Format;
        Sound ??= frame.Sound is { Length: > 0 } sound ? (sound.SampleRate, sound.Channels) : null;
    }

    public void Add(FrameResult result)
    {
        Frames++;
        Duration = result.Time + result.Duration;
        for (var metric = 0; metric < statistics.Length; metric++)
        {
            statistics[metric] = statistics[metric].With(result.Values[metric]);
        }

        var judgement = tracker.Observe(result);
        Keep(judgement.Changes);
        if (segmentBuilder.Add(result, judgement.Health, profile.Plms) is { } ended)
        {
            segments.Add(ended);
        }
    }

    /// <summary>Call it for each frame as it is read, and with no frame at the end.</summary>
    public void AddTransportFaults(Frame? frame, int faults)
    {
        latest = frame is null ? latest : (frame.Number, frame.Time, frame.Duration);
        Keep(tracker.ObserveTransport(latest.Number, latest.Time, latest.Duration, faults));
    }

    public void AddEvent(string kind, string detail) => events.Add(new InputEvent(kind, Frames, Duration, detail));

    /// <summary>No picture came for so long after the last frame.</summary>
    public void AddOutage(AlarmKind kind, TimeSpan lasted) => Keep(tracker.ObserveOutage(kind, lasted).Changes);

    public void Finish(TransportReport? transport)
    {
        Transport = transport;
        Keep(tracker.Finish());
        alarms.Sort((a, b) => a.FirstFrame != b.FirstFrame
            ? a.FirstFrame.CompareTo(b.FirstFrame)
            : string.CompareOrdinal(a.Kind.Name, b.Kind.Name));
        if (segmentBuilder.Current is { } last)
        {
            segments.Add(last);
        }
    }

    private void Keep(IReadOnlyList<AlarmChange> changes)
    {
        foreach (var change in changes)
        {
            if (change.Step == AlarmStep.Cleared)
            {
                alarms.Add(change.Alarm);
            }
        }
    }
}
