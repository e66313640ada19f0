namespace Framewatch.Transport;

/// <summary>One programme of the PAT, with the PIDs that its latest PMT gives it.</summary>
internal sealed class Programme(int number, PidState map)
{
    public Deadline MapDue;

    /// <summary>An offset that keeps the programme's counts from jumping when its PIDs change.</summary>
    private Tallies carried;

    public int Number => number;

    /// <summary>Its place in the PAT.</summary>
    public int Place { get; set; }

    /// <summary>The PAT's section that lists it.</summary>
    public int Section { get; set; }

    /// <summary>The PMT's own PID comes first.</summary>
    public List<PidState> Pids { get; private set; } = [map];

    /// <summary>The checksum of the PMT that was read last, which tells a repeat from a change.</summary>
    public uint? MapCrc { get; set; }

    public bool IsMapped => MapCrc is not null;

    public PidState? Video => Pids.Find(pid => pid.Kind == PidKind.Video);

    public bool IsScrambled => (Video ?? Pids.Find(pid => pid.Kind == PidKind.Audio))?.IsScrambled == true;

    public Tallies Tallies()
    {
        var sum = carried;
        foreach (var pid in Pids)
        {
            sum.Add(pid.Tallies);
        }

        return sum;
    }

    public void MoveTo(IEnumerable<PidState> pids)
    {
        var before = Tallies();
        Pids = [.. pids.Distinct()];
        if (IsMapped)
        {
            carried.Add(Tallies(), sign: -1);
            carried.Add(before);
        }
    }
}
