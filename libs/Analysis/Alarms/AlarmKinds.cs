namespace Framewatch.Analysis;

/// <summary>Every kind of alarm.</summary>
public static class AlarmKinds
{
    /// <summary>The source is reachable by its node but gives no picture. The value is the seconds without one.</summary>
    public static AlarmKind NoVideo { get; } = Outage("no_video", "No video");

    /// <summary>The picture cannot be decoded because it is encrypted. The value is the seconds without one.</summary>
    public static AlarmKind Scrambled { get; } = Outage("scrambled", "Scrambled");

    /// <summary>
    /// The transport stream has errors that can cost picture or sound. The value is how many in a second. It clears
    /// slowly, since a missing PID is counted only every 5 s.
    /// </summary>
    public static AlarmKind Transport { get; } = new("transport", "Transport errors", Origin.Transmission, new AlarmRule(1, 5)
    {
        YellowHold = TimeSpan.Zero,
        RedHold = TimeSpan.Zero,
        Clear = TimeSpan.FromSeconds(6),
    })
    {
        Help = "Errors of the transport stream that can cost picture or sound, in one second.",
        Unit = "errors/s",
    };

    /// <summary>
    /// The format keeps changing. Only a frame that changes it is bad, so the alarm ends with the last change. An adaptive
    /// stream that switches with each segment of 2 s stays below yellow.
    /// </summary>
    public static AlarmKind UnstableFormat { get; } =
        new("unstable_format", "Unstable format", Origin.Processing, new AlarmRule(6, 20)
        {
            YellowHold = TimeSpan.Zero,
            RedHold = TimeSpan.Zero,
            Clear = TimeSpan.FromSeconds(5),
        })
        {
            Help = "Changes of the picture's size or sample format, or of the sound's rate or channels, "
                + $"in {FormatChanges.WindowSeconds} s.",
            Unit = "changes",
        };

    public static IReadOnlyList<AlarmKind> All { get; } =
        [NoVideo, Scrambled, Transport, .. Detectors.All.SelectMany(detector => detector.Alarms), UnstableFormat];

    public static AlarmKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);

    private static AlarmKind Outage(string name, string title) =>
        new(name, title, Origin.Transmission,
            new AlarmRule(0.5, 0.5) { YellowHold = TimeSpan.FromSeconds(1), Clear = TimeSpan.Zero })
        {
            CountsSeconds = true,
            Help = "Seconds without a picture.",
            Unit = "s",
        };
}
