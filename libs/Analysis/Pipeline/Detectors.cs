namespace Framewatch.Analysis;

/// <summary>The one list of detectors. The command line, the API, the page and profiles all learn of them from here.</summary>
internal static class Detectors
{
    public static IReadOnlyList<DetectorInfo> All { get; } =
    [
        LumaDetector.Info,
        SoundMeter.Info,
    ];
}
