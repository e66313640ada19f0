namespace Framewatch.Testing;

/// <summary>
/// What one channel showed during a run: all that a verdict rests on. Times are seconds from the run's start, and each
/// array has an element for each frame. Runs and baselines store this, so its JSON names never change.
/// </summary>
public sealed record Recording
{
    /// <summary>The run's length. A reference's frames reach beyond it on both sides.</summary>
    public required double Seconds { get; init; }

    public required long[] Number { get; init; }

    /// <summary>When the frame was captured, by the server's clock.</summary>
    public required double[] Time { get; init; }

    /// <summary>Media time, shifted to lie on <see cref="Time"/>. Jitter of the capture does not move it.</summary>
    public required double[] Steady { get; init; }

    public required float[] Duration { get; init; }

    public required Health[] State { get; init; }

    /// <summary>By metric, with NaN for a blank.</summary>
    public required IReadOnlyDictionary<string, float[]> Values { get; init; }

    /// <summary>Of the picture, such as 1920x1080; null if there never was one.</summary>
    public string? Size { get; init; }

    public IReadOnlyList<RecordedAlarm> Alarms { get; init; } = [];

    /// <summary>Faults that the programme explained, each with the severity that it would have had.</summary>
    public IReadOnlyList<RecordedAlarm> Notes { get; init; } = [];

    /// <summary>Where nothing was measured, and no alarm says that the source gave no picture.</summary>
    public IReadOnlyList<Stretch> Gaps { get; init; } = [];

    /// <summary>All time that was not analysed, in order and by its kind. Empty in a recording of 0.3.0 or earlier.</summary>
    public IReadOnlyList<Break> Breaks { get; init; } = [];

    /// <summary>Whether a transport stream was checked; null if that is not known.</summary>
    public bool? HasTransport { get; init; }

    /// <summary>Why the node could not open or read the source during an outage, in the node's words.</summary>
    public string? SourceError { get; init; }

    internal int Frames => Number.Length;

    internal Stretch Window => new(0, Seconds);

    internal IEnumerable<Stretch> Outages => Alarms.Where(alarm => alarm.IsOutage).Select(alarm => alarm.When);

    /// <summary>There is no frame, and an alarm says that this was the source's doing.</summary>
    internal bool GaveNoPicture => Frames == 0 && Outages.Any();

    /// <summary>All blank for a metric that was not known when this was recorded.</summary>
    public float[] Column(string metric) => Values.GetValueOrDefault(metric) ?? [.. Enumerable.Repeat(float.NaN, Frames)];

    /// <summary>What became of the run's own time.</summary>
    public TimeAccount Account()
    {
        double Total(TimeKind kind) => BreaksOf(kind).Sum(piece => piece.Seconds);
        return TimeAccount.Of(kind => kind != TimeKind.Analyzed
            ? Total(kind)
            : Seconds - Total(TimeKind.Outage) - Total(TimeKind.Gap) - Total(TimeKind.Unscheduled));
    }

    internal List<Stretch> BreaksOf(TimeKind kind) => Stretch.Join(
        Breaks.Where(piece => piece.Kind == kind && piece.When.Overlaps(Window)).Select(piece => piece.When.Within(Window)));

    internal Stretch Shown(int frame) => new(Time[frame], Time[frame] + Duration[frame]);

    /// <summary>The segments of these frames alone, so that nothing from outside the run counts.</summary>
    internal List<Segment> Segments(PlmsLimits limits)
    {
        var (builder, plm) = (new SegmentBuilder(), Column("plm"));
        List<Segment> segments = [];
        for (var frame = 0; frame < Frames; frame++)
        {
            if (frame > 0 && Number[frame] <= Number[frame - 1])
            {
                segments.Add(builder.Current!);
                builder = new SegmentBuilder();
            }

            if (builder.Add(new FrameResult(Number[frame], default, default) { ["plm"] = plm[frame] }, State[frame], limits)
                is { } ended)
            {
                segments.Add(ended);
            }
        }

        return builder.Current is { } last ? [.. segments, last] : segments;
    }
}

/// <summary>An alarm or a note, as far as it lies in a recording.</summary>
public sealed record RecordedAlarm(string Id, string Kind, Health Severity, Stretch When, double Value, double Threshold)
{
    /// <summary>The id of its incident; null for a note, and in a recording of a release that had no incidents.</summary>
    public string? Incident { get; init; }

    /// <summary>What the programme was doing; null unless it was a note.</summary>
    public string? Reason { get; init; }

    internal bool IsOutage => Kind == AlarmKinds.NoVideo.Name || Kind == AlarmKinds.Scrambled.Name;

    internal string Cause => AlarmKinds.Find(Kind)?.Cause ?? Kind;

    internal string Title => AlarmKinds.Find(Kind)?.Title ?? Kind;
}

/// <summary>A fault that was a note at first, with its times in seconds from the run's start.</summary>
/// <param name="Fault">The whole of it, with the note's reason.</param>
/// <param name="YellowS">When it would have been raised.</param>
/// <param name="RedS">When it would have turned red.</param>
/// <param name="RaisedS">When it turned into an alarm.</param>
public sealed record RecordedNote(RecordedAlarm Fault, double YellowS, double? RedS, double? RaisedS);
