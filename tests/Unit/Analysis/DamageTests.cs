using Framewatch.Analysis;
using static Framewatch.UnitTests.Analysis.Measuring;

namespace Framewatch.UnitTests.Analysis;

[Collection(nameof(Landscape))]
public sealed class DamageTests(Landscape landscape)
{
    private const string Slice = "split[a][b];[b]crop=640:32:0:160,hflip[s];[a][s]overlay=0:160:enable=between(n\\,20\\,24)";

    [Theory]
    [InlineData("-c:v mpeg2video -q:v 4 -g 12", "null")]
    [InlineData("-c:v mpeg2video -q:v 4 -g 12", "scale=1280:720")]
    [InlineData("-c:v mpeg2video -q:v 4 -g 12", "crop=608:342:16:9,scale=1000:562")]
    [InlineData("-c:v libx264 -preset veryfast -crf 20 -g 25 -slices 4", "null")]
    public async Task Lost_datagrams_raise_packet_loss_and_the_whole_stream_does_not(string codec, string display)
    {
        var whole = landscape.Film("framestep=2,setpts=N/25/TB", $"-r 25 {codec}");
        Assert.Empty((await FileAsync(landscape.Show(whole, display))).Kinds);

        var packets = File.ReadAllBytes(whole).Chunk(188).ToArray();
        var lossy = Path.ChangeExtension(whole, ".lossy.ts");
        File.WriteAllBytes(
            lossy, [.. packets.Where((p, i) => i < packets.Length / 3 || i / 7 % 8 != 0 || p[1] != 0x01).SelectMany(p => p)]);
        var run = await FileAsync(landscape.Show(lossy, display));
        Assert.Contains("packet_loss", run.Kinds);
        Assert.Equal(["damage"], run.Causes);
        Assert.All(run.Alarms, alarm =>
            Assert.True(alarm.FirstFrame > 5 && run.Results[(int)alarm.WorstFrame].Damage is not null));
    }

    [Fact]
    public async Task A_damaged_stripe_is_found_on_its_first_frame_and_drawn_where_it_is()
    {
        var run = await FileAsync(landscape.Film(Slice));
        var alarm = Assert.Single(run.Alarms, alarm => alarm.Kind.Name == "slicing");
        Assert.Equal((Health.Red, 20), (alarm.Severity, alarm.FirstFrame));
        Assert.InRange(alarm.LastFrame, 24, 31);
        Assert.Equal([7, 8, 9], MarkedRows(run.Results[20].Damage!));
        Assert.Null(run.Results[19].Damage);
        Assert.Null(run.Results[50].Damage);
    }

    [Fact]
    public async Task Masked_damage_is_left_out() => Assert.Empty(
        (await FileAsync(landscape.Film(Slice), Profile.Default with { Masks = [new Mask("ticker", 0, 0.42, 1, 0.14)] })).Kinds);

    [Theory]
    [InlineData("null")]
    [InlineData("scale=1200:676")]
    [InlineData("crop=632:352:5:3:exact=1,noise=alls=2:allf=t")]
    public async Task Flat_blocks_are_block_loss_at_any_scale(string display)
    {
        (int X, int Y, int Run)[] blocks = [(3, 2, 2), (20, 5, 1), (9, 11, 4), (30, 14, 3), (14, 18, 2), (33, 8, 1)];
        var boxes = blocks.Select((b, i) =>
            $"drawbox={b.X * 16}:{b.Y * 16}:{b.Run * 16}:16:{(i % 2 == 0 ? "0x008700" : "black")}:fill");
        var run = await FileAsync(landscape.Film($"trim=end_frame=5,{string.Join(',', boxes)},{display}"));
        Assert.Contains("block_loss", run.Kinds);
        Assert.InRange(run.Results.Max(result => result["block_loss"]!.Value), 0.7, 1.6);
    }

    [Theory]
    [InlineData("drawbox=0:288:640:48:0x102060:fill:enable=gte(n\\,20)")]
    [InlineData("drawbox=64:272:512:32:white@0.6:fill:enable=between(n\\,20\\,40)")]
    [InlineData("drawbox=48:48:96:32:red:fill,drawbox=48:96:96:32:red:fill,drawbox=48:144:96:32:red:fill")]
    [InlineData("drawbox=0:320:640:40:0x102060:fill:enable=gte(n\\,20)")]
    [InlineData("drawbox=0:240:640:120:0x102060:fill")]
    [InlineData("drawgrid=w=32:h=32:t=2:c=white")]
    [InlineData("split[a][b];[b]scale=256:144[s];[a][s]overlay=352:32")]
    public async Task Graphics_are_no_damage(string filter) =>
        Assert.DoesNotContain("damage", (await FileAsync(landscape.Film(filter))).Causes);

    [Theory]
    [InlineData("lutyuv=y=0:u=0:v=0", 0)]
    [InlineData("lutyuv=y=0:u=0:v=0", 25)]
    [InlineData("drawbox=c=0x008700:t=fill", 25)]
    [InlineData("drawbox=c=gray:t=fill", 25)]
    [InlineData("format=yuv444p,crop=640:1:0:207,scale=640:152:flags=neighbor", 0)]
    [InlineData("crop=640:2:0:206,scale=640:152:flags=neighbor", 25)]
    public async Task A_lower_part_that_is_lost_alarms_for_as_long_as_it_is(string part, int first)
    {
        var run = await FileAsync(
            landscape.Film($"split[a][b];[b]{part}[c];[a][c]overlay=y=208:enable=between(n\\,{first}\\,69)"));
        var alarm = Assert.Single(run.Alarms, alarm => alarm.Kind.Name == "block_loss");
        Assert.Equal((Health.Red, first, 69), (alarm.Severity, alarm.FirstFrame, alarm.LastFrame));
        Assert.Equal(100.0 * 152 / 360, alarm.Value, 2.0);
        Assert.Contains(17, MarkedRows(run.Results[60].Damage!));
    }

    private static int[] MarkedRows(DamageMap map) =>
        [.. Enumerable.Range(0, DamageMap.Rows)
            .Where(row => Enumerable.Range(0, DamageMap.Columns).Any(column => map[column, row]))];
}
