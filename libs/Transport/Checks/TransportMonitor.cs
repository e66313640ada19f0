namespace Framewatch.Transport;

/// <summary>
/// Runs the transport checks on the bytes of one multiplex, from one thread. Its memory is bounded by the 8,192 PIDs.
/// </summary>
public sealed class TransportMonitor
{
    private readonly PidState?[] pids = new PidState?[TransportPacket.NullPid];
    private readonly List<PidState> seen = [];
    private readonly PacketFramer framer;
    private long packets;
    private long transportErrors;

    public TransportMonitor() => framer = new PacketFramer(Check);

    /// <summary>Takes the next bytes, cut anywhere.</summary>
    public void Feed(ReadOnlySpan<byte> bytes) => framer.Feed(bytes);

    /// <summary>Checks what was held back for want of the bytes after it.</summary>
    public void Finish() => framer.Finish();

    /// <summary>One PID's packets so far.</summary>
    public PidPackets PacketsOf(int pid) => (uint)pid < pids.Length && pids[pid] is { } state ? state.Packets : default;

    public TransportCounts Counts()
    {
        long errors = 0, lost = 0, scrambled = 0;
        foreach (var state in seen)
        {
            errors += state.Continuity.Errors;
            lost += state.Continuity.Lost;
            scrambled += state.Packets.Scrambled;
        }

        return new TransportCounts(
            framer.Stride, packets, errors, lost, transportErrors, scrambled, framer.SyncByteErrors, framer.SyncLosses);
    }

    private void Check(TransportPacket packet)
    {
        packets++;
        if (packet.HasError)
        {
            // TR 101 290, 2.1: nothing else in such a packet can be trusted, not even its PID.
            transportErrors++;
            return;
        }

        if (packet.Pid == TransportPacket.NullPid)
        {
            return;
        }

        if (pids[packet.Pid] is not { } state)
        {
            seen.Add(pids[packet.Pid] = state = new PidState());
        }

        state.Packets = state.Packets.With(packet);
        state.Continuity.Add(packet);
    }

    private sealed class PidState
    {
        public PidPackets Packets;
        public ContinuityCheck Continuity;
    }
}
