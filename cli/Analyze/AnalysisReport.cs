using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Transport;

namespace Framewatch.Cli;

/// <summary>Something that happened to the input, just before <paramref name="Frame"/>.</summary>
internal sealed record InputEvent(string Kind, long Frame, TimeSpan Time, string Detail);

/// <summary>What became of one input. It grows by the segment and the alarm, never by the frame.</summary>
internal sealed class AnalysisReport(string input, string codec, int? program, Profile profile)
{
    private readonly ChannelEngine engine = new(profile);
    private readonly Statistics[] statistics = new Statistics[Metrics.All.Count];
    private readonly List<Segment> segments = [];
    private readonly List<(Alarm Alarm, int Incident)> alarms = [];
    private readonly SortedList<int, Incident> incidents = [];
    private readonly List<Note> notes = [];
    private readonly List<InputEvent> events = [];
    private readonly Dictionary<string, EventThrottle<(long Frame, TimeSpan Time, string Detail)>> throttles = [];
    private (long Number, TimeSpan Time, TimeSpan Duration) latest;

    public string Input => input;

    public string Codec => codec;

    public int? Program => program;

    /// <summary>The first frame's; <see cref="Events"/> has the changes.</summary>
    public PictureFormat Format { get; private set; }

    /// <summary>The first frame's, with what the source leaves open filled in.</summary>
    public ColourSpace Colour { get; private set; }

    /// <summary>How many frames the decoder has marked as damaged.</summary>
    public long DecoderErrorFrames { get; private set; }

    public (int SampleRate, int Channels)? Sound { get; private set; }

    public long Frames { get; private set; }

    /// <summary>Frames that the capture device lost. They have numbers, but no values.</summary>
    public long FramesLost { get; private set; }

    public TimeSpan Duration { get; private set; }

    public TransportReport? Transport { get; private set; }

    /// <summary>In the order of <see cref="Metrics.All"/>.</summary>
    public IReadOnlyList<Statistics> Statistics => statistics;

    public IReadOnlyList<Segment> Segments => segments;

    /// <summary>In the order of their first frames, each with the number of its incident.</summary>
    public IReadOnlyList<(Alarm Alarm, int Incident)> Alarms => alarms;

    /// <summary>In the order of their numbers.</summary>
    public IReadOnlyList<Incident> Incidents => incidents.Values.AsReadOnly();

    /// <summary>In the order of their first frames.</summary>
    public IReadOnlyList<Note> Notes => notes;

    public IReadOnlyList<InputEvent> Events => events;

    /// <summary>Why the rig, and not the input, left some of it unanalysed.</summary>
    public string? RigFailure { get; set; }

    public Health Verdict => alarms.Count == 0 ? Health.Green : alarms.Max(entry => entry.Alarm.Severity);

    public void Describe(Frame frame)
    {
        if (frame.Number == 0)
        {
            Format = frame.Format;
            Colour = frame.Colour.For(frame.Format);
        }

        DecoderErrorFrames += frame.HasDecoderErrors ? 1 : 0;
        Sound ??= frame.Sound is { Length: > 0 } sound ? (sound.SampleRate, sound.Channels) : null;
    }

    /// <param name="result">The next frame's.</param>
    /// <param name="transportFaults">Those that were met while it was read.</param>
    public void Add(FrameResult result, int transportFaults)
    {
        Frames++;
        Duration = result.Time + result.Duration;
        for (var metric = 0; metric < statistics.Length; metric++)
        {
            statistics[metric] = statistics[metric].With(result.Values[metric]);
        }

        latest = (result.Number, result.Time, result.Duration);
        foreach (var (kind, throttle) in throttles)
        {
            Record(kind, throttle.Take(Duration));
        }

        AddTransportFaults(transportFaults);
        Record(engine.Add(result));
    }

    /// <summary>Counts them at the latest frame.</summary>
    public void AddTransportFaults(int faults) =>
        Record(engine.AddTransport(latest.Number, latest.Time, latest.Duration, faults));

    public void AddEvent(string kind, string detail)
    {
        var throttle = throttles[kind] = throttles.GetValueOrDefault(kind) ?? new();
        throttle.Add((Frames + FramesLost, Duration, detail));
        Record(kind, throttle.Take(Duration));
    }

    public void AddLost(long frames)
    {
        AddEvent("lost", $"the capture device lost {Summary.Count(frames, "frame")}");
        FramesLost += frames;
        RigFailure = $"the capture device lost {Summary.Count(FramesLost, "frame")}, which could not be analysed";
    }

    /// <summary>No picture came for so long after the last frame.</summary>
    public void AddOutage(AlarmKind kind, TimeSpan lasted) => Record(engine.AddOutage(kind, lasted));

    public void Finish(TransportReport? transport)
    {
        Transport = transport;
        Record(engine.End() with { EndedSegment = engine.OpenSegment });
        foreach (var (kind, throttle) in throttles)
        {
            Record(kind, throttle.Flush());
        }

        alarms.Sort((a, b) => Compare(a.Alarm, b.Alarm));
        notes.Sort((a, b) => Compare(a.Fault, b.Fault));
    }

    private static int Compare(Alarm a, Alarm b) =>
        a.FirstFrame != b.FirstFrame ? a.FirstFrame.CompareTo(b.FirstFrame) : string.CompareOrdinal(a.Kind.Name, b.Kind.Name);

    private void Record(string kind, Throttled<(long Frame, TimeSpan Time, string Detail)>? passed)
    {
        if (passed is { Event: var (frame, time, detail) } known)
        {
            Record(new InputEvent(kind, frame, time, known.Describe(detail)));
        }
    }

    /// <summary>Inserts by frame, since an event that a throttle held back arrives after later ones.</summary>
    private void Record(InputEvent next) => events.Insert(events.FindLastIndex(other => other.Frame <= next.Frame) + 1, next);

    private void Record(EngineOutput output)
    {
        if (output.FormatChange is { Event: var change } passed)
        {
            Record(new InputEvent("format_change", change.Frame, change.Time, passed.Describe($"{change.From} to {change.To}")));
        }

        foreach (var (step, alarm, incident) in output.Changes)
        {
            incidents[incident.Number] = incident;
            if (step == AlarmStep.Cleared)
            {
                alarms.Add((alarm, incident.Number));
            }
        }

        notes.AddRange(output.Notes);
        if (output.EndedSegment is { } ended)
        {
            segments.Add(ended);
        }
    }
}
