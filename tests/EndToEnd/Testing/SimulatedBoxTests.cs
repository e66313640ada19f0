using System.Text.Json.Nodes;
using System.Xml.Linq;
using Framewatch.Cli;

namespace Framewatch.EndToEndTests;

/// <summary>Real nodes stand for boxes: each decodes the same damaged stream, with its own concealment.</summary>
public sealed class SimulatedBoxTests : IDisposable
{
    private const string Concealing = "guess_mvs+deblock";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_worse_box_fails_a_delayed_twin_passes_and_a_killed_node_is_an_error()
    {
        await File.WriteAllBytesAsync(folder["stream.ts"], DemoTest.Reference.Make(default));
        await using var server = await TestServer.StartAsync();
        await using var doomed = await StartAsync(server, ("doomed", Concealing));
        await using var good = await StartAsync(server, ("good", Concealing));
        await using var late = await StartAsync(server, ("poor", "0"), ("twin", Concealing));
        Task<Finished> TestAsync(string box, string reference, params string[] more) => ChildProcess.RunFramewatchAsync(
        [
            "test", "--server", $"{server.HttpAddress}", "--channel", box, "--reference", reference, "--duration", "12",
            "--junit", folder[$"{box}.xml"], "--tag", $"model={box}", .. more,
        ]);
        XDocument Junit(string box) => XDocument.Load(folder[$"{box}.xml"]);

        var worse = TestAsync("poor", "good", "--report", folder["poor.html"]);
        var twin = TestAsync("twin", "good", "--json", "--save-baseline", "first firmware");
        var better = TestAsync("good", "poor");
        var killed = TestAsync("doomed", "good");
        await Wait.ForAsync(() => server.Api.ItemsAsync("test-runs?channel=doomed"), runs => runs.Length == 1);
        await doomed.KillAsync();

        (await worse).Expect(1);
        Assert.Equal("reference.damage", (string?)Assert.Single(Junit("poor").Descendants("failure")).Attribute("type"));
        Assert.Empty(Junit("poor").Descendants("error"));
        var report = await File.ReadAllTextAsync(folder["poor.html"]);
        Assert.Contains("<svg", report);
        Assert.Contains("src=\"data:image/jpeg;base64,/9j/", report);
        Assert.DoesNotContain("://", report);

        Assert.NotEqual(0, (double)JsonNode.Parse((await twin).Expect(0).Output)!["findings"]!["delay_s"]!);
        Assert.DoesNotContain(Junit("twin").Descendants(), element => element.Name.LocalName is "failure" or "error");
        Assert.Single(await server.Api.ItemsAsync("baselines"));
        (await better).Expect(0);

        (await killed).Expect(3);
        Assert.NotEmpty(Junit("doomed").Descendants("error"));
        Assert.Empty(Junit("doomed").Descendants("failure"));
    }

    [Fact]
    public async Task A_wrong_call_gets_one_line_that_names_the_cause()
    {
        await File.WriteAllTextAsync(folder["wrong.yaml"], "metrics:\n  blurr: 3\nsegments: {red: lots}\n");
        await using var server = await TestServer.StartAsync();
        async Task RefusedAsync(int exitCode, string cause, Uri address, params string[] more)
        {
            var finished = await ChildProcess.RunFramewatchAsync(
                ["test", "--server", $"{address}", "--channel", "nobody", "--duration", "5", "--junit", folder["out.xml"],
                    .. more]);
            Assert.Contains(cause, Assert.Single(finished.Expect(exitCode).Errors.Trim().Split('\n')));
            Assert.Single(XDocument.Load(folder["out.xml"]).Descendants("error"));
        }

        await RefusedAsync(2, "no channel named 'nobody'", server.HttpAddress);
        await RefusedAsync(2, "wrong.yaml, line 2: metrics.blurr is unknown", server.HttpAddress, "--spec", folder["wrong.yaml"]);
        await server.StopAsync();
        await RefusedAsync(3, "cannot reach the server", server.HttpAddress);
    }

    /// <summary>Returns when the boxes have played for a second, so that the next node is at least that much later.</summary>
    private async Task<ChildProcess> StartAsync(TestServer server, params (string Name, string Concealment)[] boxes)
    {
        var config = folder[$"{boxes[0].Name}.yaml"];
        await File.WriteAllLinesAsync(
            config,
            ["channels:",
                .. boxes.Select(box => $"  {box.Name}: {{input: stream.ts, decoder_options: {{ec: '{box.Concealment}'}}}}")]);
        var node = ChildProcess.Framewatch("node", "--server", $"{server.GrpcAddress}", "--config", config);
        foreach (var (name, _) in boxes)
        {
            await server.Api.ChannelAsync(name, channel => (long)channel["frames_analyzed"]! >= 25);
        }

        return node;
    }
}
