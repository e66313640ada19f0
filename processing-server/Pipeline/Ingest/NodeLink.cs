using Framewatch.Protos;
using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>One node's stream: checked messages in, with a limit on silence, and answers out.</summary>
internal sealed class NodeLink(
    IAsyncStreamReader<Upload> requests, IServerStreamWriter<ServerMessage> responses, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan SilenceTimeout = TimeSpan.FromSeconds(15);

    private readonly Lock answering = new();
    private readonly CancellationTokenSource silence = new(Timeout.InfiniteTimeSpan, time);
    private Task lastAnswer = Task.CompletedTask;
    private long waitingSince;
    private (CancellationToken Caller, CancellationTokenSource Source)? reading;

    /// <summary>How long the server has been waiting for the next message. Its own backlog is not the node's silence.</summary>
    public TimeSpan Silence =>
        Volatile.Read(ref waitingSince) is var since and not 0 ? time.GetElapsedTime(since) : TimeSpan.Zero;

    /// <summary>The urls of the servers that the node last said it can reach. Any thread may read it.</summary>
    public string[] Reachable { get; private set; } = [];

    /// <summary>Null unless the node takes credit.</summary>
    public SendCredit? Credit { get; set; }

    /// <summary>The next message, which the caller disposes; null once the node has closed its side.</summary>
    /// <exception cref="RpcException">The message is too large or breaks the protocol, or none came in time.</exception>
    public async Task<Upload?> ReadAsync(CancellationToken cancel)
    {
        if (reading?.Caller != cancel)
        {
            reading?.Source.Dispose();
            reading = (cancel, CancellationTokenSource.CreateLinkedTokenSource(cancel, silence.Token));
        }

        var timeout = reading.Value.Source;
        silence.CancelAfter(SilenceTimeout);
        Volatile.Write(ref waitingSince, time.GetTimestamp());
        try
        {
            if (!await requests.MoveNext(timeout.Token))
            {
                return null;
            }
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested && !cancel.IsCancellationRequested)
        {
            throw new RpcException(
                new Status(StatusCode.DeadlineExceeded, $"no message came for {SilenceTimeout.TotalSeconds} s"));
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.ResourceExhausted)
        {
            throw new RpcException(
                new Status(error.StatusCode, $"a message is larger than the limit of {LinkLimits.MaxMessageBytes >> 20} MiB"));
        }
        catch (InvalidOperationException error)
        {
            throw new IOException("The call is over.", error);
        }
        finally
        {
            silence.CancelAfter(Timeout.InfiniteTimeSpan);
            Volatile.Write(ref waitingSince, 0);
        }

        MessageRules.Check(requests.Current.Message);
        if (requests.Current.Message?.Heartbeat is { } heartbeat)
        {
            Reachable = [.. heartbeat.Reachable];
        }

        if (Credit?.Count(requests.Current.Bytes) is { } credit)
        {
            // Cancelling a write would cut the call off, before its last acknowledgement.
            await AnswerAsync(new ServerMessage { Credit = credit }, CancellationToken.None).WaitAsync(cancel)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return requests.Current;
    }

    public void Dispose()
    {
        reading?.Source.Dispose();
        silence.Dispose();
    }

    /// <summary>A node that has gone is no failure here: it learns the same from its next welcome.</summary>
    public Task AnswerAsync(ServerMessage message, CancellationToken cancel)
    {
        // Credit and acknowledgements come from two threads, and a stream takes one write at a time.
        lock (answering)
        {
            lastAnswer = WriteAfterAsync(lastAnswer, message, cancel);
            return lastAnswer;
        }
    }

    private async Task WriteAfterAsync(Task earlier, ServerMessage message, CancellationToken cancel)
    {
        try
        {
            await earlier.WaitAsync(cancel);
            await responses.WriteAsync(message, cancel);
        }
        catch (Exception error) when (error is InvalidOperationException or IOException or OperationCanceledException)
        {
            // The reader meets the same end, and reports it.
        }
    }
}
