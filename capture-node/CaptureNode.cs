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
    public static async Task<IReadOnlyList<ChannelFailure>> RunAsync(NodeSettings settings, ILogger log, CancellationToken stop)
    {
        if (settings.Problems() is [_, ..] problems)
        {
            throw new ArgumentException(string.Join('\n', problems), nameof(settings));
        }

        FFmpegLibrary.Load();
        using var stopAll = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var channels = settings.Channels.Select(channel => new NodeChannel(settings, channel, TimeProvider.System, log)).ToList();
        var runs = channels.ConvertAll(RunOneAsync);

        // A bad file among good channels is shown as an outage, and tried again. With nothing else, it is a wrong call.
        var badFiles = await Task.WhenAll(channels.Select(channel => channel.BadFile));
        var nothingToDo = badFiles.All(failure => failure is not null);
        if (nothingToDo)
        {
            await stopAll.CancelAsync();
        }

        var failures = await Task.WhenAll(runs);
        return [.. (nothingToDo ? badFiles : failures).OfType<ChannelFailure>()];

        async Task<ChannelFailure?> RunOneAsync(NodeChannel channel)
        {
            try
            {
                var failure = await channel.RunAsync(stopAll.Token);
                if (failure is not null && channels.Count > 1 && !settings.Once)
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
