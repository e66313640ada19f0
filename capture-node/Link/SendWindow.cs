namespace Framewatch.Node;

/// <summary>Keeps a stream within the credit that its server gives.</summary>
internal sealed class SendWindow
{
    private readonly Lock gate = new();
    private TaskCompletionSource? opened;
    private long sent;

    // An earlier release's server gives no credit, and sets no limit but HTTP/2's.
    private long until = long.MaxValue;

    public void Count(NodeMessage message)
    {
        lock (gate)
        {
            sent += message.CalculateSize();
        }
    }

    public void Allow(long untilBytes)
    {
        lock (gate)
        {
            until = untilBytes;
            opened?.SetResult();
            opened = null;
        }
    }

    /// <summary>Null while more may be sent; otherwise it completes with the next credit.</summary>
    public Task? Closed()
    {
        lock (gate)
        {
            return sent < until ? null : (opened ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }
}
