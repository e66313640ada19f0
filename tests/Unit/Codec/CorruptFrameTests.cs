using CsCheck;
using Framewatch.Frames;
using static Framewatch.UnitTests.Codec.CodecPictures;

namespace Framewatch.UnitTests.Codec;

public sealed class CorruptFrameTests
{
    private const int GuardBytes = 64;

    [Fact]
    public void Damage_is_refused_or_harmless_and_stays_inside_the_frame()
    {
        var formats = PCG.Parse("0000000000bb");
        var refused = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var (previous, frame) = Pair(Formats.Generate(formats, null, out _), seed);

            // A repeated picture goes through LZ4; the others mostly do not.
            previous = seed % 4 == 0 ? frame : previous;
            var (payload, expected, random) = (Pack(frame, previous), Samples(frame), new Random(seed));
            using var destination = Paint(frame.Format, (_, _, _) => 0);
            for (var round = 0; round < 100; round++)
            {
                var level = SimdSupport.Available[round % SimdSupport.Available.Count];
                try
                {
                    PackedFrame.Parse(Damage(payload, random)).Unpack(destination, previous, level);
                    Assert.Equal(expected, Samples(destination));
                }
                catch (CorruptFrameException)
                {
                    refused++;
                }

                AssertMarginsUntouched(destination);
            }
        }

        Assert.InRange(refused, 5500, 6000);
    }

    /// <summary>The stripe coder sizes its scratch memory on this bound, in place of checks in the kernels.</summary>
    [Fact]
    public unsafe void No_bytes_can_move_a_cursor_past_its_bound()
    {
        const int Blocks = RowBlocks.MaxBlocks;
        using var ones = new NativeBuffer(Blocks * Block.Bytes + BlockStreams.Slack);
        using var row = new NativeBuffer(RowBlocks.MemoryBytes);
        new Span<byte>(ones.Data, ones.Length).Fill(0xFF);
        foreach (var level in SimdSupport.Available)
        {
            var streams = new BlockStreams(ones.Data, ones.Data, ones.Data, level);
            streams.Read(new RowBlocks(row.Data), Blocks);
            Assert.Equal(Blocks * Block.Bytes, streams.BitPlanes - ones.Data);
            Assert.Equal(Blocks * BlockStreams.WidthBytes, streams.Widths - ones.Data);
        }
    }

    [Fact]
    public void A_missing_or_wrong_previous_frame_is_named()
    {
        var (previous, frame) = Pair(new PictureFormat(200, 100), 1);
        var payload = Pack(frame, previous);
        Assert.Contains("does not have", Assert.Throws<CorruptFrameException>(() => Unpack(payload, null)).Message);
        Assert.Contains(
            "another frame", Assert.Throws<CorruptFrameException>(() => Unpack(payload, Pair(frame.Format, 2).Previous)).Message);
    }

    [Fact]
    public void The_checksum_tells_flat_pictures_apart()
    {
        var format = new PictureFormat(64, 64, ChromaLayout.Yuv444);
        using var grey = Paint(format, (_, _, _) => 128);
        using var black = Paint(format, (plane, _, _) => plane == 0 ? 16 : 128);
        Assert.Throws<CorruptFrameException>(() => Unpack(Pack(grey, grey), black));
    }

    [Theory]
    [InlineData(0, 0, "not a packed frame")]
    [InlineData(2, 9, "upgrade")]
    [InlineData(9, 0xFF, "too large")]
    [InlineData(13, 12, "12-bit")]
    [InlineData(15, 0, "header is damaged")]
    public void A_bad_header_names_its_cause(int at, byte value, string cause)
    {
        var payload = Pack(Pair(new PictureFormat(64, 64), 1).Current, null);
        payload[at] = value;
        Assert.Contains(cause, Assert.Throws<CorruptFrameException>(() => PackedFrame.Parse(payload)).Message);
    }

    private static byte[] Damage(byte[] payload, Random random)
    {
        var damaged = payload.ToArray();
        var at = random.Next(random.Next(2) == 0 ? damaged.Length : Math.Min(80, damaged.Length));
        var run = damaged.AsSpan(at, random.Next(damaged.Length - at) + 1);
        switch (random.Next(5))
        {
            case 0:
                return damaged[..at];
            case 1:
                return [.. damaged, .. run];
            case 2:
                random.NextBytes(run);
                break;
            case 3:
                run.Fill(0xFF);
                break;
            default:
                damaged[at] ^= (byte)(1 << random.Next(8));
                break;
        }

        return damaged;
    }

    private static unsafe void AssertMarginsUntouched(Frame frame)
    {
        Assert.False(new Span<byte>(frame[0].Data - GuardBytes, GuardBytes).ContainsAnyExcept((byte)0));
        Assert.False(new Span<byte>(frame[2].Data + frame[2].Stride * frame[2].Height, GuardBytes).ContainsAnyExcept((byte)0));
    }
}
