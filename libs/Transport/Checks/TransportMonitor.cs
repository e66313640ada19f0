namespace Framewatch.Transport;

/// <summary>
/// Runs the checks of ETSI TR 101 290, priorities 1 and 2, on the bytes of one multiplex. One thread feeds it, and any may
/// ask. Its memory is bounded by the 8,192 PIDs.
/// </summary>
public sealed class TransportMonitor
{
    private const long MaxPtsInterval = 700 * StreamClock.Millisecond;
    private const long DeadlineInterval = 20 * StreamClock.Millisecond;

    private readonly Lock gate = new();
    private readonly StreamClock clock = new();
    private readonly PacketFramer framer;
    private readonly PidTable pids;
    private readonly ProgrammeTables tables;
    private readonly PidState stuffing;
    private long packets;
    private long breaks;
    private long deadlinesCheckedAt;

    public TransportMonitor()
    {
        pids = new PidTable(() => framer!.Position);
        framer = new PacketFramer(Check, Break);
        tables = new ProgrammeTables(pids);
        stuffing = pids[TransportPacket.NullPid];
        stuffing.Kind = PidKind.Null;
    }

    /// <summary>The stream is fetched in segments, as in HLS, so the limits on repetition and the PCR do not apply.</summary>
    public bool IsSegmented { get; init; }

    /// <summary>Takes the next bytes, cut anywhere.</summary>
    /// <param name="bytes">The bytes.</param>
    /// <param name="elapsed">For a live stream, the time since the last ones. It counts only while no PCR comes.</param>
    public void Feed(ReadOnlySpan<byte> bytes, TimeSpan elapsed = default)
    {
        lock (gate)
        {
            clock.AdvanceByArrival(elapsed);
            framer.Feed(bytes);
            CheckDeadlines();
        }
    }

    /// <summary>Checks the last packets, which were waiting for the bytes after them.</summary>
    public void Finish()
    {
        lock (gate)
        {
            framer.Finish();
        }
    }

    /// <summary>The caller itself has lost bytes here, so what follows is not held against the stream.</summary>
    public void Excuse()
    {
        lock (gate)
        {
            framer.Restart();
            pids.Known.ForEach(pid => pid.Restart());
            tables.Restart();
        }
    }

    /// <summary>One PID's packets so far.</summary>
    public PidPackets PacketsOf(int pid)
    {
        lock (gate)
        {
            return pids.Find(pid)?.Packets ?? default;
        }
    }

    /// <summary>Counts the faults that concern a programme and lie before a byte of the input, each only once.</summary>
    public int TakeFaults(int? program, long before)
    {
        lock (gate)
        {
            return pids.TakeFaults(before, program is { } number ? tables.Programmes.GetValueOrDefault(number) : null);
        }
    }

    public TransportCounts Counts()
    {
        lock (gate)
        {
            var sum = pids.Shared;
            foreach (var pid in pids.Known)
            {
                sum.Add(pid.Tallies);
            }

            return sum.ToCounts(framer.Stride) with { Packets = packets };
        }
    }

    /// <summary>
    /// One programme: by default the first with clear video, or else the first with any. Null until its PMT has come.
    /// </summary>
    public ProgrammeReport? Programme(int? number)
    {
        lock (gate)
        {
            var found = number is { } wanted
                ? tables.Programmes.GetValueOrDefault(wanted)
                : tables.Programmes.Values.Where(programme => programme.Video is not null)
                    .MinBy(programme => (programme.Video!.Packets == default, programme.IsScrambled, programme.Place));
            return found is { IsMapped: true } ? Report(found) : null;
        }
    }

    public TransportReport Report()
    {
        lock (gate)
        {
            var listed = pids.Known.Where(pid => pid.Tallies.Of(Tally.Packets) > 0)
                .Union(tables.Programmes.Values.SelectMany(programme => programme.Pids));
            return new TransportReport(
                Counts(),
                clock.Duration,
                packets * KbpsPerPacket(),
                [.. tables.Programmes.Values.OrderBy(programme => programme.Number).Select(Report)],
                [.. listed.OrderBy(pid => pid.Pid).Select(pid => pid.Report(KbpsPerPacket()))]);
        }
    }

    private ProgrammeReport Report(Programme programme)
    {
        var own = programme.Tallies();
        var all = own;
        all.Add(pids.Shared);
        all.Add(pids[ProgrammeTables.PatPid].Tallies);
        var (name, provider) = tables.NameOf(programme.Number);
        return new ProgrammeReport(
            programme.Number, name, provider, all.ToCounts(framer.Stride) with { Packets = own.Of(Tally.Packets) },
            own.Of(Tally.Packets) * KbpsPerPacket(), programme.IsScrambled,
            [.. programme.Pids.Select(pid => pid.Report(KbpsPerPacket()))], programme.Video?.Gop?.Shape);
    }

    private double? KbpsPerPacket() => clock.PacketsPerSecond * TransportPacket.Size * 8 / 1000 / packets;

    private void Break(Tally error)
    {
        breaks++;
        pids.Raise(error);
    }

    private void Check(TransportPacket packet)
    {
        packets++;
        if (packet.HasError)
        {
            // 2.1: nothing else in such a packet can be trusted, not even its PID.
            pids.Raise(Tally.TransportErrors);
            return;
        }

        var pid = pids[packet.Pid];
        pid.Tallies.Add(Tally.Packets);
        if (pid == stuffing)
        {
            return;
        }

        pid.Count(packet);
        pid.Presence.Meet();
        var continuity = pid.Continuity.Add(packet);
        if (continuity.IsError || continuity.Lost > 0)
        {
            NoteLoss(pid, continuity);
        }

        if (continuity.IsDuplicate)
        {
            return;
        }

        if (packet.HasPcr)
        {
            var ignored = default(Tallies);
            ref var tallies = ref IsSegmented ? ref ignored : ref pid.Tallies;
            (pid.Pcr ??= new PcrCheck()).Add(packet, packets, breaks, stuffing.Tallies.Of(Tally.Packets) > 0, clock, ref tallies);
            CheckDeadlines();
        }

        if (packet.IsScrambled)
        {
            pid.LastPts = null;
            tables.NoteScrambled(pid);
        }
        else if (pid.Sections is not null)
        {
            pid.Sections.Add(packet);
        }
        else if (pid.Kind is PidKind.Video or PidKind.Audio)
        {
            CheckContent(pid, packet);
        }
    }

    private void NoteLoss(PidState pid, Continuity continuity)
    {
        breaks++;
        pid.Tallies.Add(Tally.LostPackets, continuity.Lost);
        pid.Sections?.Abandon();
        pids.Raise(continuity.IsError ? Tally.ContinuityErrors : Tally.FalseDuplicates, pid);
    }

    private void CheckContent(PidState pid, TransportPacket packet)
    {
        pid.Gop?.Add(packet);
        if (packet.HasPts && !IsSegmented && !pid.MayPause)
        {
            if (clock.Now - pid.LastPts > MaxPtsInterval + Math.Min(clock.Step, 100 * StreamClock.Millisecond))
            {
                pids.Raise(Tally.PtsErrors, pid);
            }

            pid.LastPts = clock.Now;
        }
    }

    private void CheckDeadlines()
    {
        if (clock.Now - deadlinesCheckedAt >= DeadlineInterval)
        {
            deadlinesCheckedAt = clock.Now;
            tables.CheckAbsences(deadlinesCheckedAt, IsSegmented);
        }
    }
}
