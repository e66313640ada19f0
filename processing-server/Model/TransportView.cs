namespace Framewatch.Server.Model;

/// <summary>A channel's transport stream as its node last reported it.</summary>
/// <param name="At">The end of that report.</param>
/// <param name="Program">Null until its PMT has come; the figures are then the whole multiplex's.</param>
/// <param name="ProgramName">Its name in the SDT.</param>
/// <param name="Scrambled">Its video is scrambled.</param>
/// <param name="Kbps">Its rate over the last few seconds.</param>
/// <param name="MultiplexKbps">That of the whole multiplex.</param>
/// <param name="LossRate">The share of its packets that were lost in the last minute; null if none came.</param>
/// <param name="RtpJitterMs">Null unless it comes by RTP.</param>
/// <param name="Gop">Null until a whole group of pictures has passed in the clear.</param>
/// <param name="Recent">The counts of the last minute that are not zero.</param>
/// <param name="Pids">Its PIDs.</param>
internal sealed record TransportView(
    DateTimeOffset At,
    int? Program,
    string? ProgramName,
    bool Scrambled,
    double Kbps,
    double MultiplexKbps,
    double? LossRate,
    double? RtpJitterMs,
    GopView? Gop,
    IReadOnlyDictionary<string, long> Recent,
    IReadOnlyList<PidView> Pids)
{
    public static double KbpsOf(long packets, TimeSpan span) =>
        Math.Round(packets * 188.0 * 8 / Math.Max(1, span.TotalMilliseconds), 1);
}

/// <summary>The mean group of pictures: its length N, its anchor distance M, and the packets in a picture of each type.</summary>
internal sealed record GopView(double Length, double AnchorDistance, double PacketsI, double PacketsP, double PacketsB);

internal sealed record PidView(int Pid, string Content, double Kbps, bool Scrambled);
