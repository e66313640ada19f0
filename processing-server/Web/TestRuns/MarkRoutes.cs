using System.Text.Json;
using System.Text.Json.Serialization;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Web;

/// <summary>Timing for scripts that press keys themselves: mark the moment, then wait for the picture.</summary>
internal static class MarkRoutes
{
    private const int MaxTimeoutSeconds = 300;
    private const int MaxHoldSeconds = 60;
    private const int MostTimingsKept = 20;

    // Runs keep copies of their marks.
    private static readonly TimeSpan KeptFor = TimeSpan.FromDays(7);

    public static void MapMarks(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("marks", MarkAsync).WithSummary("Marks this moment on a channel");
        routes.MapPost("marks/{id}/wait", WaitAsync).WithSummary("Waits for the picture, and gives the time from the mark");
    }

    private static async Task<MarkView> MarkAsync(NewMark mark, Database database, TimeProvider time, CancellationToken cancel)
    {
        var row = new MarkRow
        {
            Id = TestRunStore.NewId(),
            Channel = DocumentStore.CheckName("channel", mark.Channel),
            Label = TestRunStarter.CheckText("label", mark.Label ?? "mark"),
        };
        var expired = time.GetUtcNow() - KeptFor;
        await database.WriteAsync(
            async db =>
            {
                await db.GetChannelAsync(row.Channel, cancel);
                await db.Set<MarkRow>().Where(old => old.At < expired).ExecuteDeleteAsync(cancel);

                // The key is pressed when the answer arrives, so the time is read as late as it can be.
                db.Add(row).Entity.At = time.GetUtcNow();
            },
            cancel);
        return new MarkView(row.Id, row.Channel, row.Label, row.At);
    }

    private static async Task<Timing> WaitAsync(
        string id, NewWait wait, Database database, MarkWatcher watcher, CancellationToken cancel)
    {
        var request = wait switch
        {
            { For: null } => throw Refusal.BadRequest("for is missing; use motion, black, stable or still."),
            { TimeoutS: not (> 0 and <= MaxTimeoutSeconds) } =>
                throw Refusal.BadRequest($"timeout_s must be above 0 and at most {MaxTimeoutSeconds}."),
            { HoldS: < 0 or > MaxHoldSeconds } => throw Refusal.BadRequest($"hold_s must be from 0 to {MaxHoldSeconds}."),
            _ => new WaitRequest(wait.For.Value, wait.TimeoutS, wait.HoldS, wait.AfterBreak),
        };
        await using var read = database.Read();
        var mark = (TestRunStore.IsId(id) ? await read.Set<MarkRow>().SingleOrDefaultAsync(row => row.Id == id, cancel) : null)
            ?? throw Refusal.NotFound($"There is no mark '{id}'; marks are kept for {KeptFor.Days} days.");
        var timing = await watcher.WaitAsync(mark, request, cancel);
        await database.WriteAsync(
            async db =>
            {
                if (await db.Set<MarkRow>().FindAsync([id], cancel) is { } row)
                {
                    row.Timings =
                        JsonSerializer.Serialize(row.ReadTimings().Append(timing).TakeLast(MostTimingsKept), ApiJson.Options);
                }
            },
            cancel);
        return timing;
    }

    private sealed record NewMark(string Channel, string? Label = null);

    private sealed record MarkView(string Id, string Channel, string Label, DateTimeOffset At);

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record NewWait(Sight? For, double TimeoutS = 10, double? HoldS = null, bool AfterBreak = false);
}
