using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

public sealed class ResultsTests
{
    [Fact]
    public async Task Results_count_as_people_do_and_a_run_names_its_baseline_specification_and_downloads()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        var start = DateTimeOffset.UtcNow.AddMinutes(-1);
        await Scripts.PlayAsync(server, "Box 3", new Footage(), 100, start);
        start = start.AddSeconds(1);
        List<JsonNode> runs = [];
        foreach (var tags in new[] { "'4.10'", "'4.9','error_level':'0.01'", "'4.9','error_level':'0.005'", "'4.9'" })
        {
            runs.Add(await api.GetAsync(await api.StartRunAsync("Box 3", start, 2, $",'tags':{{'firmware':{tags}}}")));
        }

        await Task.WhenAll(runs.Select(run => api.JudgedAsync($"test-runs/{run["id"]}")));
        Assert.Equal(
            ["4.9 ", "4.9 0.005", "4.9 0.01", "4.10 "],
            (await api.ItemsAsync("test-statistics")).Select(row => $"{row["tags"]!["firmware"]} {row["tags"]!["error_level"]}"));
        var untagged = Assert.Single(await api.ItemsAsync("test-runs?tag=firmware=4.9&tag=error_level="));
        Assert.Equal($"{runs[3]["id"]}", $"{untagged["id"]}");

        await api.AcceptsAsync("PUT", "specifications/24%2F7", "plms: 5");
        await api.AcceptsAsync("PUT", "baselines/24%2F7", $"{{'run': '{runs[0]["id"]}', 'version': 0}}");
        await api.RefusesAsync(409, "exists already", "PUT", "baselines/24%2F7?version=0", $"{{'run': '{runs[1]["id"]}'}}");
        var held = await api.GetAsync(await api.StartRunAsync("Box 3", start, 2, ",'baseline':'24/7','specification':'24/7'"));
        Assert.Equal(($"{runs[0]["id"]}", "plms: 5"), ($"{held["baseline_run"]}", $"{held["specification_yaml"]}"));

        var (first, from) = ($"test-runs/{runs[0]["id"]}", $"from={Api.Time(start)}");
        string[] downloads =
        [
            $"{first}/junit.xml", $"{first}/frames.csv", $"{first}/report.html", $"channels/Box%203/frames.csv?{from}",
            $"alarms.csv?channel=Box%203&{from}",
        ];
        foreach (var path in downloads)
        {
            using var answer = await api.Http.GetAsync(path);
            Assert.Equal(
                $"Box-3-{start.UtcDateTime:yyyyMMdd'T'HHmmss}Z-{path.Split('?')[0].Split('/')[^1]}",
                answer.Content.Headers.ContentDisposition?.FileNameStar);
        }
    }
}
