using Framewatch.Protos;
using Framewatch.Server.Model;

namespace Framewatch.Server.Cluster;

internal static class StreamCost
{
    /// <summary>See <see cref="CapacityProbe.CostOf"/>. A file that is sent at full speed only takes what is left over.</summary>
    /// <param name="hello">What the node says of its stream.</param>
    /// <param name="format">What it really sends; null until that is known.</param>
    public static double Of(Hello hello, FormatView? format)
    {
        var duty = hello.Unpaced ? 0 : hello.Duty > 0 ? hello.Duty : 1;
        return format is null
            ? CapacityProbe.CostOf(duty * hello.PixelsPerSecond, duty * hello.FramesPerSecond)
            : CapacityProbe.CostOf(duty * format.FrameRate * format.Width * format.Height, duty * format.FrameRate);
    }
}
