using Framewatch.Transport;

namespace Framewatch.Node;

/// <summary>The running counts of one channel: its programme's, or the whole multiplex's while that is not known.</summary>
internal sealed record TransportSample(TransportCounts Multiplex, ProgrammeReport? Programme, NetworkCounts? Network)
{
    private TransportCounts Counts => Programme?.Counts ?? Multiplex;

    public static TransportSample Of(TransportMonitor monitor, int? program, NetworkCounts? network) =>
        new(monitor.Counts(), monitor.Programme(program), network);

    /// <summary>What has happened since an earlier sample or, with none, since the start.</summary>
    public TransportStatus Since(TransportSample? earlier)
    {
        // Two programmes' counts cannot be compared. So across a change of programme, the whole multiplex's are used.
        var same = earlier is null || earlier.Programme?.Number == Programme?.Number;
        var (now, before) = same ? (Counts, earlier?.Counts) : (Multiplex, earlier!.Multiplex);
        var status = new TransportStatus
        {
            ProgramName = Programme?.Name ?? "",
            Scrambled = Programme?.Scrambled == true,
            Faults = Math.Max(0, now.Faults - (before?.Faults ?? 0)),
            MultiplexPackets = Multiplex.Packets - (earlier?.Multiplex.Packets ?? 0),
        };
        var had = (before?.Named() ?? []).Concat(earlier?.Network?.Named() ?? []).ToDictionary();
        foreach (var (name, count) in now.Named().Concat(Network?.Named() ?? []))
        {
            if (count - had.GetValueOrDefault(name) is > 0 and var more)
            {
                status.Counts[name] = more;
            }
        }

        if (Network?.Rtp is { } rtp)
        {
            status.RtpJitterMs = rtp.JitterMs;
        }

        if (Programme is not null)
        {
            Describe(Programme, earlier, status);
        }

        return status;
    }

    private static void Describe(ProgrammeReport programme, TransportSample? earlier, TransportStatus status)
    {
        status.Program = programme.Number;
        status.Gop = programme.Gop is not { } gop ? null : new GroupOfPictures
        {
            Length = gop.Length,
            AnchorDistance = gop.AnchorDistance,
            PacketsI = gop.PacketsI,
            PacketsP = gop.PacketsP,
            PacketsB = gop.PacketsB,
        };
        foreach (var pid in programme.Pids)
        {
            var before = earlier?.Programme?.Pids.FirstOrDefault(old => old.Pid == pid.Pid);
            var had = earlier is null ? 0 : before?.Packets;
            status.Pids.Add(new PidStatus
            {
                Pid = pid.Pid,
                Content = pid.Content,
                Packets = pid.Packets - had ?? 0,
                Scrambled = pid.Scrambled,
                Errors = { had is null ? [] : NewErrors(pid, before) },
            });
        }
    }

    private static Dictionary<string, long> NewErrors(PidReport pid, PidReport? before)
    {
        var had = (before?.Counts?.Named() ?? []).ToDictionary();
        return (pid.Counts?.Named() ?? [])
            .Where(one => one.Name is not ("packets" or "scrambled_packets") && one.Count > had.GetValueOrDefault(one.Name))
            .ToDictionary(one => one.Name, one => one.Count - had.GetValueOrDefault(one.Name));
    }
}
