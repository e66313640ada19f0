using System.Net;
using Framewatch.Analysis;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class RetentionTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task The_oldest_goes_first_by_age_and_by_size(Engine engine)
    {
        var retention = new RetentionSettings
        {
            Frames = new(TimeSpan.FromHours(1), 200_000),
            Rollups = new(TimeSpan.FromDays(2), 400_000),
        };
        await using var server = await TestServer.StartAsync(engine, settings => settings with { Retention = retention });
        var now = DateTimeOffset.UtcNow;
        static (Health, float[]) Measure(long frame) => (Health.Green, [.. Metrics.All.Select(_ => (float)frame)]);
        await (await StoredHistory.CreateAsync(server, "old")).AddFramesAsync(now.AddHours(-2), 5, Measure);
        var busy = await StoredHistory.CreateAsync(server, "busy");
        await busy.AddFramesAsync(now.AddMinutes(-30), 700, Measure);
        await busy.AddRollupsAsync(10, now.AddMinutes(-30), now, _ => [0], Measure);
        await busy.AddRollupsAsync(60, now.AddDays(-1), now, _ => [0], Measure);
        await busy.AddRollupsAsync(3600, now.AddDays(-3), now, _ => [0], Measure);

        await server.Get<RetentionSweep>().RunAsync(default);

        await using var db = server.Get<Database>().Read();
        var segments = await db.Set<SegmentRow>().OrderBy(row => row.Start).ToListAsync();
        Assert.InRange(segments.Sum(row => row.Bytes), 190_000, 200_000);
        Assert.Equal(
            Enumerable.Range(700 - segments.Count, segments.Count).Select(index => index * 50L),
            segments.Select(row => row.FirstFrame));
        var rollups = (await db.Set<RollupRow>().ToListAsync()).ToLookup(row => row.Step);
        Assert.InRange(rollups[3600].Count(), 47, 48);
        Assert.InRange(rollups[60].Concat(rollups[3600]).Sum(row => row.Bytes), 398_000, 400_000);
        Assert.Equal(RollupRow.StartOf(now, 60), rollups[60].Max(row => row.Start));
        Assert.InRange(segments[0].Start - rollups[10].Min(row => row.Start), TimeSpan.Zero, TimeSpan.FromSeconds(10));
    }

    [Fact]
    public async Task An_abandoned_alarm_ends_then_loses_its_evidence_and_at_last_goes()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(services: services => services.AddSingleton<TimeProvider>(clock));
        await server.Api.IgnoreContextAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(new Footage { Black = (0, 999) }, 0, 80);
        await node.CloseAsync(endRun: false);
        var path = $"alarms/{Assert.Single(await server.Api.ItemsAsync("alarms?kind=black"))["id"]}";

        async Task<(bool Open, HttpStatusCode Evidence, HttpStatusCode Alarm)> AfterAsync(TimeSpan time)
        {
            clock.Shift = time;
            await server.Get<Housekeeping>().RunOnceAsync(default);
            foreach (var filter in new[] { "?open=true", "" })
            {
                Assert.Equal(
                    (await server.Api.ItemsAsync($"alarms{filter}")).Length,
                    (await server.Api.ItemsAsync($"incidents{filter}")).Length);
            }

            return (
                (await server.Api.ItemsAsync("alarms?open=true")).Length > 0,
                (await server.Api.Http.GetAsync($"{path}/evidence")).StatusCode,
                (await server.Api.Http.GetAsync(path)).StatusCode);
        }

        Assert.Equal((true, HttpStatusCode.OK, HttpStatusCode.OK), await AfterAsync(TimeSpan.FromMinutes(5)));
        Assert.Equal((false, HttpStatusCode.OK, HttpStatusCode.OK), await AfterAsync(TimeSpan.FromMinutes(11)));
        Assert.Equal((false, HttpStatusCode.NotFound, HttpStatusCode.OK), await AfterAsync(TimeSpan.FromDays(31)));
        Assert.Equal((false, HttpStatusCode.NotFound, HttpStatusCode.NotFound), await AfterAsync(TimeSpan.FromDays(401)));
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_channel_is_deleted_with_all_its_rows_but_not_while_it_is_sent(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(new Footage { Black = (0, 999) }, 5, 80);
        Assert.Equal(HttpStatusCode.Conflict, (await server.Api.Http.DeleteAsync("channels/news")).StatusCode);
        await node.CloseAsync();
        Assert.Equal(HttpStatusCode.NoContent, (await server.Api.Http.DeleteAsync("channels/news")).StatusCode);

        await using var db = server.Get<Database>().Read();
        IQueryable<object>[] tables =
        [
            db.Set<ChannelRow>(), db.Set<RunRow>(), db.Set<SegmentRow>(), db.Set<RollupRow>(), db.Set<GapRow>(),
            db.Set<AlarmRow>(), db.Set<EvidenceRow>(), db.Set<IncidentRow>(), db.Set<NoteRow>(), db.Set<SnapshotRow>(),
        ];
        Assert.All(tables, table => Assert.Equal(0, table.Count()));
    }
}
