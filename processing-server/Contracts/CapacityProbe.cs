using System.Diagnostics;
using Framewatch.Frames;

namespace Framewatch.Server;

/// <summary>What a machine can carry and what a channel costs, both in pixels a second.</summary>
public static class CapacityProbe
{
    /// <summary>What a frame costs whatever its size: its message, its turn on the pool, its alarm rules and its row.</summary>
    private const double PixelsForAFrame = 70_000;

    /// <summary>What a channel costs with no frames: its connection, heartbeats and commits.</summary>
    private const double PixelsForAChannel = 400_000;

    /// <summary>
    /// The detectors' best speed is seen with everything in cache. With receiving, unpacking and storage, a live server
    /// measures about a third as much; see docs/performance.md. A tenth of that is left for catching up.
    /// </summary>
    private const double UsableShare = 0.3;

    private static readonly PictureFormat Trial = new(1280, 720);

    public static double CostOf(double pixelsPerSecond, double framesPerSecond) =>
        pixelsPerSecond + (framesPerSecond * PixelsForAFrame) + PixelsForAChannel;

    /// <summary>What a server takes on, from the result of <see cref="MeasureCoreAsync"/>.</summary>
    public static double OfServer(double pixelsPerSecondOfACore, int cores) => pixelsPerSecondOfACore * cores * UsableShare;

    /// <summary>Times 30 frames by the real clock and takes the quickest, since the others may have shared their core.</summary>
    public static async Task<double> MeasureCoreAsync()
    {
        using var worker = new StripePool(1);
        using var frames = new FramePool(spares: 0);
        using Frame even = Paint(frames, 0), odd = Paint(frames, 1);
        await using var analyzer = new ChannelAnalyzer(worker, new AnalysisOptions());
        var quickest = TimeSpan.MaxValue;
        for (var number = 0; number < 30; number++)
        {
            var frame = number % 2 == 0 ? even : odd;
            frame.Number = number;
            frame.Time = number * frame.Duration;
            var start = Stopwatch.GetTimestamp();
            await analyzer.AnalyzeAsync(frame);
            quickest = TimeSpan.FromTicks(Math.Min(quickest.Ticks, Stopwatch.GetElapsedTime(start).Ticks));
        }

        return Trial.Width * Trial.Height / quickest.TotalSeconds;
    }

    /// <summary>Grainy, slanting tiles that move: edges and detail for every detector to work on.</summary>
    private static Frame Paint(FramePool frames, int step)
    {
        var (frame, random) = (frames.Rent(Trial), new Random(step));
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                var row = frame[plane].Row(y);
                random.NextBytes(row);
                for (var x = 0; x < row.Length; x++)
                {
                    var tile = (((3 * x) + y + (9 * step)) / 111 * 73) + (((3 * y) - x + 5000) / 123 * 151);
                    row[x] = (byte)(50 + (tile % 150) + (row[x] % 4));
                }
            }
        }

        return frame;
    }
}
