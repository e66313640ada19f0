using Framewatch.Frames;
using Framewatch.Server.Storage;

namespace Framewatch.UnitTests.Server;

public sealed class StillPackingTests
{
    [Theory]
    [InlineData(161, 97, ChromaLayout.Yuv420, 8)]
    [InlineData(1, 1, ChromaLayout.Yuv422, 10)]
    [InlineData(720, 576, ChromaLayout.Yuv444, 10)]
    public void A_worst_frame_is_stored_without_loss(int width, int height, ChromaLayout chroma, int depth)
    {
        using var pool = new FramePool();
        using var frame = pool.Rent(new PictureFormat(width, height, chroma, depth, FullRange: true, Scan.BottomFieldFirst));
        var random = new Random(width);
        foreach (var (plane, y) in Rows(frame))
        {
            random.NextBytes(frame[plane].Row(y));
        }

        using var stored = StillPacking.Unpack(StillPacking.Pack(frame));
        Assert.Equal(frame.Format, stored.Format);
        Assert.True(Samples(frame).AsSpan().SequenceEqual(Samples(stored)));
    }

    private static IEnumerable<(int Plane, int Y)> Rows(Frame frame) =>
        Enumerable.Range(0, PictureFormat.Planes)
            .SelectMany(plane => Enumerable.Range(0, frame[plane].Height).Select(y => (plane, y)));

    private static byte[] Samples(Frame frame) => [.. Rows(frame).SelectMany(row => frame[row.Plane].Row(row.Y).ToArray())];
}
