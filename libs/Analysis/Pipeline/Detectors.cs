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

    /// <summary>
    /// Those that give these metrics, the scene if their alarms need it, and those that they read, in the order in which they
    /// run. Null means all.
    /// </summary>
    public static IEnumerable<DetectorInfo> For(IReadOnlySet<string>? metrics)
    {
        static IEnumerable<DetectorInfo> Giving(IEnumerable<string> names) =>
            All.Where(info => info.Metrics.Any(metric => names.Contains(metric.Name)));

        List<DetectorInfo> wanted = [.. metrics is null ? All : Giving(metrics)];
        if (wanted.Exists(info => info.Alarms.Any(kind => kind.SceneRule is not null)))
        {
            wanted.Add(SceneDetector.Info);
        }

        return All.Intersect([.. wanted, .. Giving(wanted.SelectMany(info => info.Reads))]);
    }
}
