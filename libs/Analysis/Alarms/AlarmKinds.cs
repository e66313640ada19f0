namespace Framewatch.Analysis;

/// <summary>Every kind of alarm.</summary>
public static class AlarmKinds
{
    /// <summary>The source is reachable by its node but gives no picture. The value is the seconds without one.</summary>
    public static AlarmKind NoVideo { get; } = Outage("no_video", "No video");

    /// <summary>The picture cannot be decoded because it is encrypted. The value is the seconds without one.</summary>
    public static AlarmKind Scrambled { get; } = Outage("scrambled", "Scrambled");

    public static IReadOnlyList<AlarmKind> All { get; } =
        [NoVideo, Scrambled, .. Detectors.All.SelectMany(detector => detector.Alarms)];

    public static AlarmKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);

    private static AlarmKind Outage(string name, string title) =>
        new(name, title, Origin.Transmission, new AlarmRule(0.5, 0.5) { YellowHold = TimeSpan.FromSeconds(1), Clear = TimeSpan.Zero })
        {
            CountsSeconds = true,
        };
}
