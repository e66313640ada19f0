using System.Buffers;
using Framewatch.Protos;
using Framewatch.Server;
using Google.Protobuf;
using Grpc.Core;

namespace Framewatch.EndToEndTests;

public sealed class BadStreamTests
{
    private static readonly Footage Plain = new();

    [Fact]
    public async Task A_bad_message_ends_its_own_stream_with_the_cause_and_nothing_else()
    {
        (StatusCode Code, string Cause, Action<CapturedFrame> Spoil)[] cases =
        [
            (StatusCode.DataLoss, "frame 3 is corrupt", frame => frame.Picture = ByteString.CopyFrom(
                [.. frame.Picture.Select((b, at) => at == frame.Picture.Length - 9 ? (byte)~b : b)])),
            (StatusCode.DataLoss, "frame 3 is corrupt", frame => frame.Picture = ByteString.Empty),
            (StatusCode.DataLoss, "its message says 162x96", frame => frame.Format.Width = 162),
            (StatusCode.InvalidArgument, "too large", frame => frame.Format.Width = 50_000),
            (StatusCode.InvalidArgument, "has no format", frame => frame.Format = null),
            (StatusCode.InvalidArgument, "frame 1 came after frame 2", frame => frame.Number = 1),
            (StatusCode.InvalidArgument, "duration", frame => frame.DurationTicks = 0),
            (StatusCode.InvalidArgument, "pixel aspect", frame => frame.PixelAspect = double.NaN),
            (StatusCode.InvalidArgument, "microseconds", frame => frame.CaptureUtcUs = long.MaxValue),
            (StatusCode.InvalidArgument, "9 channels",
                frame => frame.Sound = new FrameSound { Channels = 9, SampleRate = 48_000 }),
            (StatusCode.ResourceExhausted, "64 MiB",
                frame => frame.Picture = UnsafeByteOperations.UnsafeWrap(new byte[LinkLimits.MaxMessageBytes])),
        ];
        await using var server = await TestServer.StartAsync();
        await using var bystander = await ScriptedNode.ConnectAsync(server.GrpcAddress, "good");
        foreach (var (index, (code, cause, spoil)) in cases.Index())
        {
            await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "bad");
            await node.SendAsync(Plain, 0, 3);
            var frame = node.Pack(Plain.Paint(3), node.Now);
            spoil(frame);
            await node.SendAsync(new NodeMessage { Frame = frame });
            await bystander.SendAsync(Plain, index, index + 1);

            var status = await node.EndingAsync();
            Assert.Equal((code, true), (status.StatusCode, status.Detail.Contains(cause)));
            Assert.Equal(1 + 3, (await server.Api.FramesAsync("bad")).Length);
        }

        await bystander.CloseAsync();
        Assert.Equal(await Plain.TableAsync(cases.Length), await server.Api.FramesAsync("good"));
    }

    [Fact]
    public async Task A_stream_is_refused_for_its_name_for_a_rival_and_past_the_limit()
    {
        await using var server = await TestServer.StartAsync(
            change: settings => settings with { Limits = new LimitSettings { Channels = 1 } });
        await using var holder = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", name: "rack-1");
        (string Channel, StatusCode Code, string Cause)[] cases =
        [
            (new string('x', 65), StatusCode.InvalidArgument, "the limit is 64"),
            ("a/b", StatusCode.InvalidArgument, "slash"),
            ("news", StatusCode.AlreadyExists, "'rack-1' is already sending"),
            ("sport", StatusCode.ResourceExhausted, "limits.channels"),
        ];
        foreach (var (channel, code, cause) in cases)
        {
            var status = (await Assert.ThrowsAsync<RpcException>(() => ScriptedNode.ConnectAsync(server.GrpcAddress, channel)))
                .Status;
            Assert.Equal(code, status.StatusCode);
            Assert.Contains(cause, status.Detail);
        }

        await using var rude = new ScriptedNode(server.GrpcAddress);
        await rude.SendAsync(Plain, 0, 1);
        Assert.Contains("must begin with hello", (await rude.EndingAsync()).Detail);

        // The same run may take its own place, as it does when only the node has noticed a broken link.
        await using var again = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", holder.Run);
        Assert.Equal(StatusCode.Aborted, (await holder.EndingAsync()).StatusCode);
        Assert.Single(await server.Api.ItemsAsync("channels"));
    }

    [Fact]
    public async Task The_largest_picture_fits_through_the_link()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "uhd");
        using var pool = new Frames.FramePool();
        var frame = pool.Rent(new Frames.PictureFormat(4096, 2160, Frames.ChromaLayout.Yuv444, 10));
        var random = new Random(1);
        for (var row = 0; row < 3 * 2160; row++)
        {
            var bytes = frame[row / 2160].Row(row % 2160);
            random.NextBytes(bytes);
            for (var high = 1; high < bytes.Length; high += 2)
            {
                bytes[high] &= 3;
            }
        }

        await node.SendAsync(new NodeMessage { Frame = node.Pack(frame, node.Now) });
        await node.CloseAsync();
        var channel = await server.Api.GetAsync("channels/uhd");
        Assert.Equal((1, "yuv444p10le"), ((int)channel["frames_analyzed"]!, (string)channel["format"]!["pixel_format"]!));
        Assert.InRange((long)channel["bytes_received"]!, 30_000_000, LinkLimits.MaxMessageBytes);
    }

    [Fact]
    public async Task Pictures_of_absurd_shapes_are_measured_and_shown()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "odd", unpaced: false);
        (int Width, int Height)[] sizes = [(1, 1), (2, 2), (3, 5), (4096, 1), (1, 2160), (17, 4096)];
        foreach (var (index, (width, height)) in sizes.Index())
        {
            await node.SendAsync(new Footage(width, height) { Black = (0, 999) }, 10 * index, 10 * (index + 1));
            await server.Api.ChannelAsync("odd", channel => (int)channel["frames_analyzed"]! == 10 * (index + 1));
            Assert.NotEmpty(await server.Api.Http.GetByteArrayAsync("channels/odd/preview.jpg?width=96"));
        }

        await node.CloseAsync();
        Assert.Equal(sizes.Length - 1, (await server.Api.ItemsAsync("channels/odd/events")).Length);
    }

    [Fact]
    public void The_pooled_parser_agrees_with_the_generated_one_on_damaged_messages()
    {
        using var frame = Plain.Paint(7);
        var whole = new NodeMessage
        {
            Frame = Wire.ToMessage(frame, "a picture"u8.ToArray(), DateTimeOffset.UnixEpoch.AddYears(50)),
        }.ToByteArray();
        var random = new Random(2);
        for (var round = 0; round < 5000; round++)
        {
            var bytes = whole[..(round % 4 == 3 ? random.Next(1, whole.Length) : whole.Length)];
            for (var flips = round % 3; flips > 0; flips--)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            using var upload = Upload.Parse(new ReadOnlySequence<byte>(bytes));
            upload.Message?.Frame?.Picture = ByteString.CopyFrom(upload.Picture.Span);
            Assert.Equal(ParseOrNull(bytes), upload.Message);
        }

        static NodeMessage? ParseOrNull(byte[] bytes)
        {
            try
            {
                return NodeMessage.Parser.ParseFrom(bytes);
            }
            catch (InvalidProtocolBufferException)
            {
                return null;
            }
        }
    }
}
