namespace Framewatch.EndToEndTests;

public sealed class PredictionApiTests
{
    // JSON is YAML too.
    private const string Set = "{'codec':'hevc','width':1920,'height':1080,'curves':[{'name':'Sport','c1':0.05,'c2':0.5}]}";

    [Fact]
    public async Task The_api_predicts_by_the_papers_curves_and_by_imported_ones_and_refuses_wrong_values()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        Assert.Equal(309.79, (double)(await api.GetAsync("prediction/bitrate?ssim=0.8&at=100"))["targets"]![2]!["kbps"]!);
        var loss = await api.GetAsync("prediction/loss?gop=12,3&packets=26.001,14.286,9.506&loss=0.02&initial=0.8");
        Assert.Equal(0.2957 * 0.8, (double)loss["delivered_quality"]!, 0.0001);

        await api.AcceptsAsync("PUT", "prediction/curves/HD", Set);
        Assert.Equal([8, 1], (await api.ItemsAsync("prediction/curves")).Select(set => set["curves"]!.AsArray().Count));
        var own = await api.GetAsync("prediction/bitrate?ssim=0.9&at=3000&target=0.9&curves=HD");
        Assert.Equal(("HEVC at 1920x1080", 2980.96), ((string?)own["curves_for"], (double)own["targets"]![0]!["kbps"]!));
        await api.AcceptsAsync("DELETE", "prediction/curves/HD");

        await api.RefusesAsync(404, "no curve set named 'HD'", "GET", "prediction/bitrate?ssim=0.9&at=3000&curves=HD");
        await api.RefusesAsync(400, "built in", "PUT", "prediction/curves/paper", Set);
        await api.RefusesAsync(400, "c1", "PUT", "prediction/curves/HD", Set.Replace("0.05", "-1", StringComparison.Ordinal));
        await api.RefusesAsync(400, "The measured SSIM", "GET", "prediction/bitrate?ssim=NaN&at=100");
        await api.RefusesAsync(400, "length N", "GET", "prediction/loss?gop=1e12,3&packets=1,1,1&loss=0");
        await api.RefusesAsync(400, "burst", "GET", "prediction/loss?gop=12,3&packets=1,1,1&loss=0&burst=0");
        await api.RefusesAsync(404, "no channel", "GET", "channels/absent/decodable");
    }
}
