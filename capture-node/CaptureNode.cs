using Framewatch.Media;

namespace Framewatch.Node;

public static class CaptureNode
{
    /// <summary>
    /// Captures and sends every channel until <paramref name="stop"/> or, with <see cref="NodeSettings.Once"/>, until all
    /// is stored. A channel that fails does not stop the others.
    /// </summary>
    /// <returns>The channels that failed.</returns>
    /// <exception cref="ArgumentException">The settings have <see cref="NodeSettings.Problems"/>.</exception>
    /// <exception cref="MediaException">FFmpeg is missing or of an unknown version.</exception>
    /// <exception cref="Settings.SettingsException">The data folder cannot be used.</exception>
    public static async Task<IReadOnlyList<ChannelFailure>> RunAsync(NodeSettings settings, ILogger log, CancellationToken stop)
    {
        if (settings.Problems() is [_, ..] problems)
        {
            throw new ArgumentException(string.Join('\n', problems), nameof(settings));
        }

        FFmpegLibrary.Load();
        var time = TimeProvider.System;
        using var stopAll = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var scheduler = settings.RoundRobin.Group > 0 ? new RoundRobinScheduler(settings.RoundRobin, time) : null;
        using var spool = settings is { Data: { } data, Once: false }
            ? new Spool(data, settings.SpoolBytes, [.. settings.Channels.Select(channel => channel.Name)], time, log)
            : null;
        using var suspensions = new SuspensionDetector(time);
        var servers = new KnownServers(settings, time);
        var watching = servers.WatchAsync(stopAll.Token);
        var failures = await Task.WhenAll(settings.Channels.Select(RunOneAsync));
        await stopAll.CancelAsync();
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return [.. failures.OfType<ChannelFailure>()];

        async Task<ChannelFailure?> RunOneAsync(ChannelSettings channel)
        {
            try
            {
                var own = channel with
                {
                    Input = channel.Input with
                    {
                        Interface = channel.Input.Interface ?? settings.Interface,
                        VerifyTls = channel.Input.VerifyTls || settings.VerifyTls,
                    },
                };
                var ownScheduler = channel.Always ? null : scheduler;
                using var throttled = new ThrottledLog(log, time);
                var failure = await new NodeChannel(settings, own, ownScheduler, spool, servers, suspensions, time, throttled)
                    .RunAsync(stopAll.Token);
                if (failure is not null && settings.Channels.Count > 1 && !settings.Once)
                {
                    log.GivenUp(failure.Channel, failure.Problem);
                }

                return failure;
            }
            catch
            {
                // A bug: end the node, so that it is seen and the node is started afresh.
                await stopAll.CancelAsync();
                throw;
            }
        }
    }
}
