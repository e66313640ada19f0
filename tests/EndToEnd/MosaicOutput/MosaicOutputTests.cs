using System.Buffers.Binary;
using System.Drawing;
using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.EndToEndTests;

public sealed class MosaicOutputTests
{
    private static readonly Size Screen = new(640, 360);

    [Fact]
    public async Task A_receiver_decodes_each_channels_picture_in_a_border_of_its_state()
    {
        using var receiver = new StreamReceiver();
        await using var server = await StartAsync($"udp://{receiver.Address}", settings => settings with { Layout = "wall" });
        await server.Api.WatchOnlyAsync("black");
        await server.Api.AcceptsAsync("PUT", "layouts/wall", "{'columns':2,'tiles':[{'channel':'good'},{'channel':'gone'}]}");
        await using var good = await ScriptedNode.ConnectAsync(server.GrpcAddress, "good");
        await using var black = await ScriptedNode.ConnectAsync(server.GrpcAddress, "black");
        await using var gone = await ScriptedNode.ConnectAsync(server.GrpcAddress, "gone");
        await gone.SendAsync(new Footage(), 0, 5);
        await gone.CloseAsync();

        var cells = MosaicGrid.Place([false, false, false], 2, Screen);
        string Border(Frame frame, int tile) => ColourAt(frame, cells[tile].X + 4, cells[tile].Y + (cells[tile].Height / 2));
        var seen = receiver.SeesAsync(
            frame => (Border(frame, 0), Border(frame, 1), Border(frame, 2)) == ("green", "grey", "red")
                && Luma(frame, Middle(cells[0])).Average() > 100
                && Luma(frame, Middle(cells[1])).Average() is > 30 and < 70
                && Luma(frame, Middle(cells[2])).Max() < 25
                && Luma(frame, new Rectangle(cells[2].X + 8, cells[2].Bottom - 26, 80, 20)).Max() > 200,
            "a live picture in green, a dimmed one in grey, and black in red above white letters");
        for (var number = 0; !seen.IsCompleted; number += 10)
        {
            await good.SendAsync(new Footage(), number, number + 10);
            await black.SendAsync(new Footage { Black = (0, long.MaxValue) }, number, number + 10);
            await Task.WhenAny(seen, Task.Delay(150));
        }

        await seen;
        var status = await server.Api.GetAsync("mosaic-output");
        Assert.Equal((true, 3, null), ((bool)status["sending"]!, (int)status["channels"]!, (string?)status["problem"]));
    }

    [Fact]
    public async Task The_stream_is_clean_H264_at_a_constant_rate_in_numbered_RTP_datagrams()
    {
        using var receiver = new StreamReceiver();
        await using var server = await StartAsync($"rtp://@{receiver.Address}", settings => settings with { Group = "news" });
        await Wait.UntilAsync(() => receiver.Datagrams.Length > 150);
        Assert.Equal("there is no group named 'news'", (string?)(await server.Api.GetAsync("mosaic-output"))["problem"]);
        await server.StopAsync();

        var datagrams = receiver.Datagrams;
        Assert.All(datagrams, datagram =>
            Assert.Equal((1328, 0x80, 33, 0x47), (datagram.Length, datagram[0], datagram[1], datagram[12])));
        var numbers = datagrams.Select(datagram => BinaryPrimitives.ReadUInt16BigEndian(datagram.AsSpan(2))).ToList();
        Assert.Equal(Enumerable.Range(0, numbers.Count), numbers.Select(number => (int)(ushort)(number - numbers[0])));

        // A clock reference that equals its packet's place at 500 kbit/s proves both.
        var packets = datagrams.SelectMany(datagram => datagram[12..].Chunk(188)).Index();
        static bool HasClock(byte[] packet) => (packet[3] & 0x20) != 0 && packet[4] > 6 && (packet[5] & 0x10) != 0;
        static double Seconds(byte[] packet) => BinaryPrimitives.ReadUInt32BigEndian(packet.AsSpan(6)) / 45_000.0;
        var offsets = packets.Where(packet => HasClock(packet.Item))
            .Select(packet => Seconds(packet.Item) - (packet.Index * 188 * 8 / 500e3)).ToList();
        Assert.InRange(offsets.Count, 60, int.MaxValue);
        Assert.InRange(offsets.Max() - offsets.Min(), 0, 1 / 45_000.0);

        using var reader = MediaReader.Open(new MediaInput(receiver.Save()));
        for (Frame? frame; (frame = reader.Read()) is not null; frame.Dispose())
        {
            Assert.Equal(new PictureFormat(Screen.Width, Screen.Height), frame.Format);
        }

        var counts = reader.Transport!.Counts;
        Assert.Equal("Mosaic", Assert.Single(reader.Transport.Programmes).Name);
        Assert.Equal(("h264", 0, 0), (reader.Codec, counts.Faults, counts.PcrRepetitionErrors + counts.PcrAccuracyErrors));
    }

    [Fact]
    public async Task A_stream_that_cannot_start_says_why_and_no_request_can_set_a_target()
    {
        using var receiver = new StreamReceiver();
        await using var server = await StartAsync(
            $"udp://{receiver.Address}", settings => settings with { Interface = "absent0" });
        var status = await Wait.ForAsync(() => server.Api.GetAsync("mosaic-output"), status => status["problem"] is not null);
        Assert.Contains("there is no interface 'absent0'", (string?)status["problem"]);
        Assert.False((bool)status["sending"]!);
        await server.Api.RefusesAsync(405, "no route", "PUT", "mosaic-output", $"{{'target':'udp://{receiver.Address}'}}");
        Assert.Empty(receiver.Datagrams);
    }

    [Theory]
    [InlineData("target: 127.0.0.1:5000")]
    [InlineData("target: udp://127.0.0.1")]
    [InlineData("target: udp://127.0.0.1:5000?ttl=3")]
    [InlineData("target: udp://@:5000")]
    [InlineData("target: file:///mosaic.ts")]
    [InlineData("width: 641")]
    [InlineData("kbps: 4")]
    public void Wrong_settings_are_refused_with_their_line(string line)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["server.yaml"], $"mosaic_output:\n  {line}\n");
        var problem = Assert.Single(
            Assert.Throws<SettingsException>(() => ServerSettingsFile.Read(folder["server.yaml"])).Problems);
        Assert.Equal(2, problem.Line);
        Assert.Contains(line.Split(':')[0], problem.Message);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(7, null)]
    [InlineData(7, 1)]
    [InlineData(30, 16)]
    [InlineData(500, null)]
    [InlineData(500, 1)]
    public void Any_number_of_tiles_stay_on_the_screen_and_apart_and_can_be_drawn(int count, int? columns)
    {
        var cells = MosaicGrid.Place([.. Enumerable.Range(0, count).Select(index => index % 5 == 1)], columns, Screen);
        Assert.Equal(count, cells.Length);
        using var canvas = new Canvas(Screen);
        var channel = new ChannelView { Id = 1, Name = "Ελλάδα %{pts} 'a':b\\", Node = "", Server = "", Source = "" };
        foreach (var (index, cell) in cells.Index())
        {
            Assert.True(new Rectangle(default, Screen).Contains(cell) && (cell.X | cell.Y | cell.Width | cell.Height) % 2 == 0);
            Assert.DoesNotContain(cells.Take(index), other => other.IntersectsWith(cell));
            using var tile = new MosaicTile(cell);
            _ = index < 2 && tile.PrepareCaption(channel);
            tile.Draw(canvas, channel, null);
        }
    }

    private static Task<TestServer> StartAsync(string target, Func<MosaicOutputSettings, MosaicOutputSettings> change) =>
        TestServer.StartAsync(change: settings => settings with
        {
            MosaicOutput = change(
                new() { Target = target, Width = Screen.Width, Height = Screen.Height, FrameRate = 10, Kbps = 500 }),
        });

    private static Rectangle Middle(Rectangle cell) => Rectangle.Inflate(cell, -cell.Width / 4, -cell.Height / 4);

    private static IEnumerable<int> Luma(Frame frame, Rectangle area) => Enumerable.Range(area.Y, area.Height)
        .SelectMany(y => frame[0].Row(y).Slice(area.X, area.Width).ToArray().Select(sample => (int)sample));

    private static string ColourAt(Frame frame, int x, int y) => (frame[0].Row(y)[x], frame[2].Row(y / 2)[x / 2]) switch
    {
        (_, > 175) => "red",
        (_, < 100) => "green",
        ( > 80, > 115 and < 135) => "grey",
        _ => "other",
    };
}
