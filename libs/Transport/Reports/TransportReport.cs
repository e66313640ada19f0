namespace Framewatch.Transport;

/// <summary>All that is known of a multiplex.</summary>
/// <param name="Counts">For the whole multiplex.</param>
/// <param name="Duration">By its own clock; zero if it has no PCR.</param>
/// <param name="Kbps">The mean rate of its 188-byte packets; null if it has no PCR.</param>
/// <param name="Programmes">Those of the latest PAT, by number.</param>
/// <param name="Pids">Every PID that was seen or is listed, by number.</param>
public sealed record TransportReport(
    TransportCounts Counts, TimeSpan Duration, double? Kbps, IReadOnlyList<ProgrammeReport> Programmes,
    IReadOnlyList<PidReport> Pids)
{
    /// <summary>Null unless the multiplex comes through a socket of our own.</summary>
    public NetworkCounts? Network { get; init; }
}

/// <param name="Number">Its number in the PAT.</param>
/// <param name="Name">Its name in the SDT, if there is one.</param>
/// <param name="Provider">Likewise.</param>
/// <param name="Counts">Those of its own PIDs, with the errors of sync, PAT and CAT and the marked packets, which concern
/// all.</param>
/// <param name="Kbps">The mean rate of its own PIDs.</param>
/// <param name="Scrambled">Its video, or its sound if it has no video, is scrambled now.</param>
/// <param name="Pids">Its PMT's PID, and then those that the PMT lists.</param>
/// <param name="Gop">Null until a whole group of pictures has passed in the clear.</param>
public sealed record ProgrammeReport(
    int Number, string? Name, string? Provider, TransportCounts Counts, double? Kbps, bool Scrambled,
    IReadOnlyList<PidReport> Pids, GopShape? Gop)
{
    public PidReport? Video => Pids.FirstOrDefault(pid => pid.Kind == PidKind.Video);
}

public enum PidKind
{
    Other,
    Table,
    Video,
    Audio,
    Null,
}

/// <param name="Pid">Its number.</param>
/// <param name="Kind">What it carries.</param>
/// <param name="Content">The codec, as FFmpeg names it, or the table; empty if it is not known.</param>
/// <param name="Packets">Packets so far.</param>
/// <param name="Kbps">Its mean rate.</param>
/// <param name="ContinuityErrors">Breaks in its counter.</param>
/// <param name="LostPackets">The fewest lost packets that explain its counter.</param>
/// <param name="Scrambled">Its latest packets are scrambled.</param>
public sealed record PidReport(
    int Pid, PidKind Kind, string Content, long Packets, double? Kbps, long ContinuityErrors, long LostPackets, bool Scrambled)
{
    /// <summary>All that was counted on this PID alone.</summary>
    public TransportCounts? Counts { get; init; }
}

/// <summary>The mean group of pictures, of the last hundred or so. A picture is one PES packet.</summary>
/// <param name="Length">N: pictures from one I picture to the next.</param>
/// <param name="AnchorDistance">M: pictures for each I or P picture.</param>
/// <param name="PacketsI">Transport packets in an I picture.</param>
/// <param name="PacketsP">In a P picture; 0 if there are none.</param>
/// <param name="PacketsB">In a B picture; 0 if there are none.</param>
public sealed record GopShape(double Length, double AnchorDistance, double PacketsI, double PacketsP, double PacketsB);

/// <summary>What a socket has received.</summary>
/// <param name="Datagrams">All that were read.</param>
/// <param name="SocketDrops">Datagrams that reached this machine and found the socket full: a fault of the probe.</param>
/// <param name="Rtp">Null for bare UDP.</param>
public sealed record NetworkCounts(long Datagrams, long SocketDrops, RtpCounts? Rtp)
{
    /// <inheritdoc cref="TransportCounts.Named"/>
    public IEnumerable<(string Name, long Count)> Named() => Rtp is null
        ? [("datagrams", Datagrams), ("socket_drops", SocketDrops)]
        :
        [
            ("datagrams", Datagrams), ("socket_drops", SocketDrops), ("rtp_lost", Rtp.Lost), ("rtp_reordered", Rtp.Reordered),
            ("rtp_discarded", Rtp.Discarded),
        ];
}

/// <param name="Lost">Datagrams that did not come in time.</param>
/// <param name="Reordered">Datagrams that came after a later one, and were put back in their place.</param>
/// <param name="Discarded">Duplicates, and datagrams that came after they were given up.</param>
/// <param name="JitterMs">The interarrival jitter of RFC 3550.</param>
public sealed record RtpCounts(long Lost, long Reordered, long Discarded, double JitterMs);
