using System.Drawing;
using System.Net.Sockets;
using Framewatch.Media;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>How the mosaic's stream stands. The counters start again when the stream does.</summary>
internal sealed record MosaicOutputView(
    string? Target, bool Sending, string? Problem, int Channels, long Frames, long FramesSkipped, long Bytes);

/// <summary>
/// Sends the mosaic as an H.264 transport stream, if the settings name a target, and starts again after a failure.
/// </summary>
internal sealed partial class MosaicOutput(
    ServerSettings server, ChannelDirectory directory, ChannelRegistry registry,
    DocumentStore store, TimeProvider time, ILogger<MosaicOutput> log)
    : BackgroundService
{
    private static readonly TimeSpan PlanEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(3);

    private readonly MosaicOutputSettings settings = server.MosaicOutput;
    private volatile MosaicPlan plan = MosaicPlan.Empty;
    private volatile MosaicBroadcast? broadcast;
    private volatile string? failure;
    private volatile string? captionProblem;
    private volatile string? planProblem;

    public MosaicOutputView View()
    {
        var running = broadcast;
        var sending = running?.Bytes > 0;
        return new MosaicOutputView(
            settings.Address is null ? null : settings.Target, sending, sending ? planProblem ?? captionProblem : failure,
            plan.Tiles.Count, running?.Frames ?? 0, running?.Skipped ?? 0, running?.Bytes ?? 0);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => settings.Address is null
        ? Task.CompletedTask
        : Task.WhenAll(KeepPlanningAsync(stoppingToken), KeepSendingAsync(stoppingToken));

    private async Task KeepSendingAsync(CancellationToken stopping)
    {
        LogStarted(settings.Target);
        for (; ; await Task.Delay(RetryAfter, time, stopping))
        {
            try
            {
                using var painter = new MosaicPainter(new Size(settings.Width, settings.Height), registry);
                broadcast = new MosaicBroadcast(settings, time, () =>
                {
                    captionProblem = Note(captionProblem, painter.Problem);
                    return painter.Paint(plan);
                });
                await broadcast.RunAsync(stopping);
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                var expected = error is SocketException or IOException or MediaException or TimeoutException;
                failure = Note(
                    broadcast?.Bytes > 0 ? null : failure, $"nothing is sent: {error.Message}", expected ? null : error);
            }
            finally
            {
                broadcast = null;
            }
        }
    }

    private async Task KeepPlanningAsync(CancellationToken stopping)
    {
        for (; ; await Task.Delay(PlanEvery, time, stopping))
        {
            try
            {
                await PlanAsync(stopping);
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                // Channels that a server of the cluster is being sent are read afresh for each picture.
                const string reason = "the database does not answer";
                planProblem = Note(planProblem, reason);
                plan = plan with
                {
                    Tiles = [.. plan.Tiles.Select(tile => (tile.Channel.Disconnected(reason, time.GetUtcNow()), tile.Large))],
                };
            }
        }
    }

    /// <summary>As on the page, channels that the layout does not name follow the others: a layout never hides one.</summary>
    private async Task PlanAsync(CancellationToken cancel)
    {
        List<string> missing = [];
        async Task<T?> FindAsync<T>(DocumentKind<T> kind, string name)
            where T : class
        {
            var found = await store.FindAsync(kind, name, cancel);
            if (name != "" && found is null)
            {
                missing.Add($"there is no {kind.Name} named '{name}'");
            }

            return found;
        }

        var layout = await FindAsync(LayoutDocuments.Layouts, settings.Layout);
        var members = (await FindAsync(LayoutDocuments.Groups, settings.Group))?.Channels.ToHashSet();
        var places = (layout?.Tiles ?? []).Index().ToDictionary(tile => tile.Item.Channel, tile => (tile.Index, tile.Item.Large));
        var unnamed = (Index: places.Count, Large: false);
        var tiles = (await directory.ListAsync(cancel)).Where(channel => members?.Contains(channel.Name) != false)
            .Select(channel => (Channel: channel, Place: places.GetValueOrDefault(channel.Name, unnamed)))
            .OrderBy(tile => tile.Place.Index);
        plan = new MosaicPlan([.. tiles.Select(tile => (tile.Channel, tile.Place.Large))], layout?.Columns);
        planProblem = Note(planProblem, missing.Count == 0 ? null : string.Join(", and ", missing));
    }

    /// <summary>Logs a problem when it begins, not each time that it is met.</summary>
    private string? Note(string? before, string? problem, Exception? bug = null)
    {
        if (problem is not null && problem != before)
        {
            LogProblem(problem, bug);
        }

        return problem;
    }

    [LoggerMessage(LogLevel.Information, "Sending the mosaic to {Target}")]
    private partial void LogStarted(string target);

    [LoggerMessage(LogLevel.Warning, "The mosaic's stream: {Problem}")]
    private partial void LogProblem(string problem, Exception? bug);
}
