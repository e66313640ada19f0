using CsCheck;
using Framewatch.Frames;
using static Framewatch.UnitTests.Codec.CodecPictures;

namespace Framewatch.UnitTests.Codec;

public sealed class FrameCodecTests
{
    private static readonly PictureFormat Small = new(320, 180);

    [Fact]
    public void Every_width_is_lossless_and_gives_the_scalar_twins_bytes()
    {
        var random = PCG.Parse("0000000000aa");
        for (var seed = 0; seed < 200; seed++)
        {
            var format = Formats.Generate(random, null, out _);
            var (before, frame) = Pair(format, seed);
            var previous = seed % 3 == 0 ? null : before;
            var expected = Pack(frame, previous, SimdLevel.Scalar);
            Assert.Equal(format, PackedFrame.Parse(expected).Format);
            foreach (var level in SimdSupport.Available)
            {
                Assert.True(expected.SequenceEqual(Pack(frame, previous, level)), $"packing {format}, seed {seed}, {level}");
                Assert.True(
                    Samples(frame).SequenceEqual(Unpack(expected, previous, level)), $"unpacking {format}, seed {seed}, {level}");
            }
        }
    }

    [Theory]
    [InlineData(4096, 70, ChromaLayout.Yuv444, 10)]
    [InlineData(1, 4096, ChromaLayout.Yuv420, 8)]
    [InlineData(65, 65, ChromaLayout.Yuv422, 8)]
    public void Pure_noise_stays_inside_the_stated_room(int width, int height, ChromaLayout chroma, int depth)
    {
        var noise = new Random(1);
        using var frame = Paint(new PictureFormat(width, height, chroma, depth), (_, _, _) => noise.Next());
        var room = FrameCodec.MaxPackedBytes(frame.Format);
        foreach (var level in SimdSupport.Available)
        {
            var buffer = new byte[room + 256];
            var length = FrameCodec.Pack(frame, null, buffer.AsSpan(0, room), level);
            Assert.False(buffer.AsSpan(room).ContainsAnyExcept((byte)0));
            Assert.True(Samples(frame).SequenceEqual(Unpack(buffer[..length], null, level)));
        }
    }

    [Fact]
    public void Padding_never_reaches_the_payload()
    {
        var format = new PictureFormat(101, 70);
        var (one, other) = (Pair(format, 5, paddingSeed: 1), Pair(format, 5, paddingSeed: 2));
        Assert.Equal(Pack(one.Current, one.Previous), Pack(other.Current, other.Previous));
    }

    [Fact]
    public void Stripes_unpack_in_any_order_and_in_parallel()
    {
        var (previous, frame) = Pair(new PictureFormat(333, 601), 2);
        var packed = PackedFrame.Parse(Pack(frame, previous));
        using var destination = Paint(frame.Format, (_, _, _) => 7);
        Parallel.For(0, packed.Stripes, i => packed.UnpackStripe(packed.Stripes - 1 - i, destination, previous));
        Assert.Equal(10, packed.Stripes);
        Assert.Equal(Samples(frame), Samples(destination));
    }

    [Fact]
    public void A_repeated_picture_costs_almost_nothing()
    {
        var frame = Pair(Small, 3).Current;
        Assert.InRange(Pack(frame, frame).Length, 1, Small.RawBytes / 400);
    }

    [Fact]
    public void Woven_fields_are_predicted_from_their_own_field()
    {
        var noise = new Random(4);
        var fields = Enumerable.Range(0, 2 * Small.Width).Select(_ => noise.Next(256)).ToArray();
        using var frame = Paint(Small, (_, x, y) => fields[2 * x + y % 2]);
        var payload = Pack(frame, null);
        Assert.InRange(payload.Length, 1, Small.RawBytes / 15);
        Assert.Equal(Samples(frame), Unpack(payload, null));
    }

    [Fact]
    public void A_previous_frame_of_another_format_is_ignored()
    {
        var (frame, other) = (Pair(Small, 1).Current, Pair(Small with { Height = 90 }, 1).Current);
        var payload = Pack(frame, other);
        Assert.False(PackedFrame.Parse(payload).NeedsPrevious);
        Assert.Equal(Samples(frame), Unpack(payload, other));
    }

    [Fact]
    public void Packing_and_unpacking_allocate_nothing()
    {
        var (previous, frame) = Pair(Small, 6);
        using var destination = Paint(Small, (_, _, _) => 0);
        var buffer = new byte[FrameCodec.MaxPackedBytes(Small)];
        var least = long.MaxValue;
        for (var round = 0; round < 10; round++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            PackedFrame.Parse(buffer.AsMemory(0, FrameCodec.Pack(frame, previous, buffer))).Unpack(destination, previous);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, least);
    }

    /// <summary>Nodes of earlier releases send these bytes, so they must unpack in every later one.</summary>
    [Theory]
    [InlineData(8, "RlcBCHEI/gJGAAYAAAgAQFoAAAABgasUQkwlBfkwAAAAcSIiIqozMw0BACsA/wIAUT8AEAARAgARAQIABg4AAQMAsJ"
        + "IkSQIAAJIkAAIAAwCQkiQAAwAAAwAA")]
    [InlineData(10, "RlcBJc49AwJGAAYAAAoAQHsAAAABB8AqMKZ+yNdAAAAAICICAgCAqgozAzMDrZ0BACsA/wIAUD8AEAARAgCCBwYEBw"
        + "cAAQAEAAMVAIUAAAAABwAAAQYA9wGCIAiCIAgCAACCIAgFAAACAwACEgDAAwAAAwAAAwAAAwAA")]
    public void Stored_payloads_of_format_1_still_unpack(int depth, string payload)
    {
        var format = new PictureFormat(70, 6, BitDepth: depth);
        using var previous = Paint(format, (plane, x, y) => (x * x * (y + 1) / 50 + plane) % 256);
        using var frame = Paint(format, (plane, x, y) => plane == 0 ? (x * x * (y + 1) / 50 + y / 3) % 256 : x / 4 + y * plane);
        Assert.Equal(Samples(frame), Unpack(Convert.FromBase64String(payload), previous));
    }
}
