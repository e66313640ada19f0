using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

public sealed class PredictCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_papers_example_comes_out()
    {
        var rates = await PredictAsync("bitrate --ssim 0.8 --at 100 --target 0.7,0.8,0.9");
        Assert.Equal([50.12, 124.60, 309.79], rates["targets"]!.AsArray().Select(target => (double)target!["kbps"]!));
        Assert.Contains("CIF", (string?)rates["curves_for"]);

        var loss = await PredictAsync("loss --gop 12,3 --packets 26.001,14.286,9.506 --loss 2% --initial 0.8");
        Assert.Equal(0.30, (double)loss["decodable"]!, 2);
        Assert.Equal(0.24, (double)loss["delivered_quality"]!, 2);
        Assert.Equal(0.2957, (double)loss["simulated"]!["uniform"]!, 0.01);
    }

    [Fact]
    public async Task A_fitted_set_knows_its_own_clip_from_one_encoding_and_predicts_another()
    {
        var calm = await Clips.MakeAsync(folder["calm.ts"], 2, "gblur=sigma=3", "160x96");
        var busy = await Clips.MakeAsync(folder["busy.ts"], 2, "noise=alls=14:allf=t", "160x96");
        var flat = await Clips.MakeAsync(folder["flat.ts"], 1, "drawbox=c=gray:t=fill", "160x96");
        var fit = await PredictAsync("fit --codec h264 --rates 40,80,160,320 --output", folder["set.yaml"], calm, busy, flat);
        Assert.Equal((160, 96), ((int)fit["encoding"]!["width"]!, (int)fit["encoding"]!["height"]!));
        Assert.Null(fit["clips"]![2]!["curve"]);

        var known = fit["clips"]![1]!["points"]![2]!;
        var prediction = await PredictAsync($"bitrate --at 80 --target {known["ssim"]} --curves", folder["set.yaml"], busy);
        Assert.Equal("busy", (string?)prediction["curve"]!["name"]);
        Assert.Equal((double)fit["clips"]![1]!["points"]![1]!["ssim"]!, (double)prediction["measured"]!["ssim"]!);
        Assert.InRange((double)prediction["targets"]![0]!["kbps"]! / (double)known["kbps"]!, 0.7, 1.4);
    }

    [Fact]
    public async Task A_streams_gop_packets_and_loss_are_measured()
    {
        var (clean, lossy) = (folder["clean.ts"], folder["lossy.ts"]);
        await ChildProcess.RunFFmpegAsync([.. "-f lavfi -i testsrc2=s=320x180 -t 12 -g 12 -bf 2 -q:v 2".Split(' '), clean]);
        (await ChildProcess.RunFramewatchAsync("impair", clean, lossy, "--loss", "0.01")).Expect(0);

        var asked = await PredictAsync("loss --loss 0.01", clean);
        Assert.Equal("IBBPBBPBBPBB", (string?)asked["gop"]!["pattern"]);
        double Packets(string type) => (double)asked["packets"]![type]!;
        var bytes = 25 * 188 * (Packets("i") + (3 * Packets("p")) + (8 * Packets("b")));
        Assert.InRange(bytes / new FileInfo(clean).Length, 0.92, 1.02);

        var measured = await PredictAsync("loss", lossy);
        Assert.Equal(0.01, (double)measured["loss"]!, 0.004);
        Assert.Equal((double)asked["decodable"]!, (double)measured["decodable"]!, 0.1);
    }

    [Theory]
    [InlineData("bitrate --ssim 0.8", "--at 100")]
    [InlineData("bitrate --ssim 0.8 --at 100 --target 90", "at most 1")]
    [InlineData("loss --gop 12,3 --packets 26,14,9 --loss 2", "--loss takes a share")]
    [InlineData("fit absent.mp4", "absent.mp4")]
    public async Task A_wrong_call_is_explained(string arguments, string cause) =>
        Assert.Contains(cause, (await ChildProcess.RunFramewatchAsync(["predict", .. arguments.Split(' ')])).Expect(2).Errors);

    private static async Task<JsonNode> PredictAsync(string words, params string[] paths) =>
        JsonNode.Parse(
            (await ChildProcess.RunFramewatchAsync(["predict", .. words.Split(' '), .. paths, "--json"])).Expect(0).Output)!;
}
