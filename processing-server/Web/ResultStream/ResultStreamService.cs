using Framewatch.Protos;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Framewatch.Settings;
using Grpc.Core;

namespace Framewatch.Server.Web;

/// <summary>Streams live results over gRPC. One instance serves all calls.</summary>
internal sealed class ResultStreamService(
    ChannelEvents events, ChannelDirectory directory, ServerSettings settings, IHostApplicationLifetime lifetime)
    : LiveResults.LiveResultsBase
{
    private const int MaxNames = 2000;

    private int readers;

    public override async Task Watch(
        WatchRequest request, IServerStreamWriter<WatchResponse> responseStream, ServerCallContext context)
    {
        var metrics = Check(request);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        try
        {
            if (Interlocked.Increment(ref readers) > settings.Limits.Viewers)
            {
                throw Failure(
                    StatusCode.ResourceExhausted,
                    $"{settings.Limits.Viewers} streams of results are open; close one, or raise limits.viewers");
            }

            // Listening starts first, so that nothing falls between the present state and the changes.
            using var results = new ResultQueue(events, request, metrics);
            foreach (var channel in (await directory.ListAsync(end.Token)).Where(channel => results.Wants(channel.Name)))
            {
                foreach (var message in channel.Alarms.Select(ResultMessages.Of).Prepend(ResultMessages.Of(channel)))
                {
                    await responseStream.WriteAsync(message, end.Token);
                }
            }

            await responseStream.WriteAsync(new WatchResponse { Ready = new Ready { Metrics = { metrics } } }, end.Token);
            await foreach (var message in results.ReadAllAsync(end.Token))
            {
                await responseStream.WriteAsync(message, end.Token);
            }

            throw Failure(
                StatusCode.ResourceExhausted,
                $"this reader fell {ResultQueue.Capacity} messages behind; ask for fewer channels or metrics, "
                + "and fetch what it missed over HTTP");
        }
        catch (OperationCanceledException) when (end.IsCancellationRequested)
        {
            context.Status = new Status(StatusCode.Unavailable, "the server is stopping");
        }
        catch (Exception error) when (Database.IsFailure(error))
        {
            throw Failure(StatusCode.Unavailable, "the database did not answer; try again");
        }
        finally
        {
            Interlocked.Decrement(ref readers);
        }
    }

    /// <summary>Returns the metrics to send.</summary>
    private static string[] Check(WatchRequest request)
    {
        string[] known = [.. Metrics.All.Select(metric => metric.Name)];
        var problem = request.Channels.Count + request.Metrics.Count > MaxNames ? $"name at most {MaxNames} channels and metrics"
            : request.Metrics.Except(known).FirstOrDefault() is { } metric
                ? $"there is no metric {Spelling.Quote(metric)}; {Spelling.Suggest(metric, known)}"
            : request.Channels.Select(LinkLimits.NameProblem).OfType<string>().FirstOrDefault() is { } name
                ? $"a channel is wrongly named: {name}"
            : null;
        return problem is not null ? throw Failure(StatusCode.InvalidArgument, problem)
            : request.Metrics.Count == 0 ? known
            : [.. request.Metrics.Distinct()];
    }

    private static RpcException Failure(StatusCode code, string message) => new(new Status(code, message));
}
