using System.Text.Json.Nodes;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests;

/// <summary>What the tests of box testing share.</summary>
internal static class Scripts
{
    /// <summary>
    /// A Python that has pytest and scikit-image; by default the system's, for which <c>./test</c> installs them.
    /// </summary>
    public static string Python => Environment.GetEnvironmentVariable("FRAMEWATCH_TEST_PYTHON") ?? "/usr/bin/python3";

    public static string PathOf(string copied) => Path.Combine(AppContext.BaseDirectory, copied);

    /// <summary>Starts a run, given the rest of its request's fields, and returns its path.</summary>
    public static async Task<string> StartRunAsync(
        this Api api, string channel, DateTimeOffset start, double seconds, string more = "")
    {
        var (status, body) = await api.ChangeAsync(
            "POST", "test-runs", $"{{'channel':'{channel}','started_at':'{Api.Time(start)}','duration_s':{seconds}{more}}}");
        Assert.True(status == System.Net.HttpStatusCode.Created, $"{body}");
        return $"test-runs/{body!["id"]}";
    }

    public static Task<JsonNode> JudgedAsync(this Api api, string run) =>
        Wait.ForAsync(() => api.GetAsync(run), found => found["verdict"] is not null);

    public static async Task ExpectVerdictAsync(this Api api, string run, string verdict)
    {
        var judged = await api.JudgedAsync(run);
        Assert.True((string?)judged["verdict"] == verdict, $"Expected {verdict}: {judged["findings"]!["checks"]}");
    }

    /// <summary>
    /// Sends the first frames as one whole capture run that began at <paramref name="start"/>, by the server's clock.
    /// </summary>
    public static async Task PlayAsync(
        TestServer server, string channel, Footage footage, int frames, DateTimeOffset start, Uri? otherServer = null)
    {
        await using var node = await ScriptedNode.ConnectAsync(otherServer ?? server.GrpcAddress, channel);
        await node.SendAsync(footage, 0, frames, start);
        await node.CloseAsync();

        // So short a stream may have had only one heartbeat, and on a busy machine a late one.
        await server.Get<Database>().WriteAsync(
            db => db.Set<RunRow>().ExecuteUpdateAsync(set => set.SetProperty(run => run.ClockOffsetUs, 0)), default);
    }
}
