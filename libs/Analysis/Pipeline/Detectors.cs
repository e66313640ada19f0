namespace Framewatch.Analysis;

/// <summary>The one list of detectors. The command line, the API, the page and profiles all learn of them from here.</summary>
internal static class Detectors
{
    public static IReadOnlyList<DetectorInfo> All { get; } =
    [
        PlmDetector.Info,
        CogAcrDetector.Info,
        PacketLossDetector.Info,
        BlockLossDetector.Info,
        SlicingDetector.Info,
        BlockingDetector.Info,
        BlurDetector.Info,
        RingingDetector.Info,
        NoiseDetector.Info,
        FlickerDetector.Info,
        ExposureDetector.Info,
        ContrastDetector.Info,
        FreezeDetector.Info,
        BlackDetector.Info,
        TestPatternDetector.Info,
        TemporalInformation.Info,
        SpatialInformation.Info,
        GeometryDetector.Info,
        SoundMeter.Info,
        SceneDetector.Info,
    ];
}
