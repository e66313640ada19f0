namespace Framewatch.Transport;

/// <summary>The PIDs of a multiplex, with the errors that belong to none of them and a log of where the faults lie.</summary>
internal sealed class PidTable(Func<long> position)
{
    /// <summary>The reader that takes the faults is some seconds behind at the most.</summary>
    private const int MaxLogged = 4096;

    public Tallies Shared;

    private readonly PidState?[] pids = new PidState?[TransportPacket.NullPid + 1];
    private readonly Queue<(long Position, PidState? Pid)> faults = new();

    public List<PidState> Known { get; } = [];

    public PidState this[int pid] => pids[pid] ?? Add(pid);

    public PidState? Find(int pid) => (uint)pid < pids.Length ? pids[pid] : null;

    /// <summary>Counts an error of one PID or, with none, of the whole multiplex.</summary>
    public void Raise(Tally error, PidState? pid = null)
    {
        (pid is null ? ref Shared : ref pid.Tallies).Add(error);
        if (error <= Tally.CrcErrors && faults.Count < MaxLogged)
        {
            faults.Enqueue((position(), pid));
        }
    }

    /// <summary>Takes the faults before a byte out of the log, and counts those that concern a programme.</summary>
    public int TakeFaults(long before, Programme? programme)
    {
        var count = 0;
        for (; faults.TryPeek(out var fault) && fault.Position < before; faults.Dequeue())
        {
            count += fault.Pid is null || fault.Pid.Pid == ProgrammeTables.PatPid || programme?.Pids.Contains(fault.Pid) != false
                ? 1
                : 0;
        }

        return count;
    }

    private PidState Add(int pid)
    {
        var state = new PidState(pid);
        pids[pid] = state;
        Known.Add(state);
        return state;
    }
}
