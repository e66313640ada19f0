namespace Framewatch.Analysis;

/// <summary>
/// What the three detectors of transmission damage share: they describe one event, and one bad frame is enough.
/// </summary>
internal static class DamageAlarms
{
    public static AlarmKind Kind(Metric metric, double yellow, double red) =>
        new(metric.Name, metric.Title, Origin.Transmission,
            new(yellow, red) { YellowHold = TimeSpan.Zero, RedHold = TimeSpan.Zero })
        {
            Cause = "damage",
            ExplainedBy = ["black", "test_pattern"],
        };

    /// <summary>Marks a rectangle of pixels on the frame's map; right and bottom are just outside it.</summary>
    public static void Mark(FrameResult result, FrameWork work, int left, int top, int right, int bottom)
    {
        var map = result.Damage ??= new DamageMap();
        for (var row = Block(top, work.Height, DamageMap.Rows); row <= Block(bottom - 1, work.Height, DamageMap.Rows); row++)
        {
            var last = Block(right - 1, work.Width, DamageMap.Columns);
            for (var column = Block(left, work.Width, DamageMap.Columns); column <= last; column++)
            {
                map.Mark(column, row);
            }
        }
    }

    private static int Block(int pixel, int pixels, int blocks) => Math.Clamp(pixel * blocks / pixels, 0, blocks - 1);
}
