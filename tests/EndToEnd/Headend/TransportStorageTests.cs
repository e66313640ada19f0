using Framewatch.Protos;
using Grpc.Core;

namespace Framewatch.EndToEndTests;

public sealed class TransportStorageTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Reports_that_are_sent_again_count_once_and_each_burst_is_one_alarm(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var start = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 600);
        var run = Guid.NewGuid();
        foreach (var (upTo, ends) in new[] { (6, false), (30, true) })
        {
            await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", run);
            for (var second = 0; second < upTo; second++)
            {
                await node.SendAsync(Report(start.AddSeconds(second), faults: second switch { 5 => 1, 6 => 9, 20 => 2, _ => 0 }));
            }

            await node.CloseAsync(ends);
        }

        var range = $"channels/news/transport/history?from={Api.Time(start)}&to={Api.Time(start.AddSeconds(30))}";
        var rows = await server.Api.ItemsAsync(range);
        Assert.Equal(
            [(5000, 0), (1000, 1), (1000, 9), (13_000, 0), (1000, 2), (9000, 0)],
            rows.Select(row => ((int)row["packets"]!, (int)row["faults"]!)));
        var whole = Assert.Single(await server.Api.ItemsAsync($"{range}&points=1"));
        Assert.Equal((12, 1504.0), ((int)whole["counts"]!["continuity_errors"]!, (double)whole["kbps"]!));
        Assert.Equal("""[{"pid":256,"content":"h264","counts":{"continuity_errors":12}}]""", whole["pids"]!.ToJsonString());
        Assert.Equal(2, whole["counts"]!.AsObject().Count);
        Assert.Equal(
            [("red", 5, 7), ("yellow", 20, 21)],
            (await server.Api.ItemsAsync("alarms?kind=transport"))
                .Select(alarm => ($"{alarm["severity"]}", Second(alarm["started_at"]!), Second(alarm["ended_at"]!))).Order());

        int Second(System.Text.Json.Nodes.JsonNode time) => (int)Math.Round(((DateTimeOffset)time - start).TotalSeconds);
    }

    [Fact]
    public async Task A_report_with_a_number_out_of_range_is_refused()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        var report = Report(DateTimeOffset.UtcNow, 0);
        report.Transport.RtpJitterMs = double.NaN;

        var error = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            await node.SendAsync(report);
            await node.CloseAsync();
        });

        Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
    }

    private static NodeMessage Report(DateTimeOffset start, int faults) => new()
    {
        Transport = new TransportStatus
        {
            StartUtcUs = Wire.ToMicroseconds(start),
            EndUtcUs = Wire.ToMicroseconds(start.AddSeconds(1)),
            Faults = faults,
            Counts = { ["packets"] = 1000, ["continuity_errors"] = faults },
            Pids = { new PidStatus { Pid = 256, Content = "h264", Errors = { ["continuity_errors"] = faults } } },
        },
    };
}
