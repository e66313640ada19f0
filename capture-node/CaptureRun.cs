namespace Framewatch.Node;

/// <summary>One start of a channel's source, in this process or an earlier one: what it is, and what is left to send.</summary>
internal sealed class CaptureRun
{
    private readonly Hello identity;
    private readonly RunFiles? files;

    public CaptureRun(NodeSettings node, ChannelSettings channel, Spool? spool, TimeProvider time)
    {
        var id = Guid.NewGuid();
        var inTurns = node.Channels.Count(one => !one.Always);
        identity = new Hello
        {
            Node = node.Name,
            Channel = channel.Name,
            RunId = $"{id}",
            RunStartUtcUs = Wire.ToMicroseconds(time.GetUtcNow()),
            Source = channel.Input.ToString(),
            NodeVersion = typeof(CaptureRun).Assembly.GetName().Version!.ToString(3),
            Unpaced = node.Once,
            Duty = channel.Always ? 0 : Math.Min(1, (double)node.RoundRobin.Group / inTurns),
        };
        files = spool?.For(id, Hello);
        Outbox = new Outbox(node.BufferBytes, time, files);
    }

    /// <exception cref="IOException">The run's folder cannot be read.</exception>
    public CaptureRun(NodeSettings node, RunFiles left)
    {
        identity = left.Hello;
        files = left;
        Outbox = Outbox.Recover(node.BufferBytes, left.Spool.Time, left);
    }

    public Outbox Outbox { get; }

    public Hello Hello()
    {
        var hello = identity.Clone();
        if (Outbox.Demand is (var pixels and > 0, var perSecond))
        {
            hello.PixelsPerSecond = pixels * perSecond;
            hello.FramesPerSecond = perSecond;
        }

        return hello;
    }

    /// <summary>From now on the spool takes what the link cannot.</summary>
    public void Open(Func<LinkState> link) => files?.Spool.Register(Outbox.Spooler!, link);

    /// <inheritdoc cref="Spool.Close"/>
    public void Close(bool isStored) => files?.Spool.Close(Outbox.Spooler!, files, isStored);
}
