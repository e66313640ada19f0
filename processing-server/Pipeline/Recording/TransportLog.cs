using System.Text.Json;
using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>A node's transport report, with its times by the server's clock.</summary>
internal sealed record TransportStretch(TransportStatus Status, DateTimeOffset Start, DateTimeOffset End)
{
    public long Count(string name) => Status.Counts.GetValueOrDefault(name);
}

/// <summary>Turns one stream's transport reports into rows, and into the channel's live view.</summary>
internal sealed class TransportLog(Claim claim)
{
    private const int RowOverheadBytes = 80;
    private const int ReportsInRate = 5;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly List<TransportStretch> recent = [];
    private readonly List<TransportStretch> open = [];
    private DateTimeOffset? storedUntil = claim.TransportUntil;
    private bool openHasGrown;

    /// <summary>The end of the last report, by the node's clock, which the next acknowledgement names.</summary>
    public long TakenUntilUs { get; private set; }

    /// <summary>False for a report that an earlier stream has stored.</summary>
    public bool Add(TransportStretch report, Commit commit)
    {
        TakenUntilUs = report.Status.EndUtcUs;

        // Judged by its middle, since the correction of a wrong clock differs a little from stream to stream.
        if (report.End <= report.Start || report.Start + ((report.End - report.Start) / 2) < storedUntil)
        {
            return false;
        }

        if (open.Count > 0 && !Continues(report))
        {
            WriteTo(commit);
            open.Clear();
        }

        if (report.Start < storedUntil)
        {
            report = report with { Start = storedUntil.Value };
        }

        open.Add(report);
        recent.Add(report);
        recent.RemoveRange(
            0, Math.Max(recent.Count - (int)Minute.TotalSeconds, recent.FindIndex(old => report.End - old.End < Minute)));
        storedUntil = report.End;
        openHasGrown = true;
        return true;
    }

    /// <summary>Adds the row that is still growing; a later commit replaces it.</summary>
    public void WriteTo(Commit commit)
    {
        if (!openHasGrown)
        {
            return;
        }

        var counts = Sum(open);
        var json = JsonSerializer.Serialize(counts.Concat(PidErrors.ToCounts(open)).ToDictionary());
        commit.Transport.Add(new TransportRow
        {
            ChannelId = claim.Channel.Id,
            Start = open[0].Start,
            End = open[^1].End,
            Faults = open.Sum(report => report.Status.Faults),
            SocketDrops = counts.GetValueOrDefault("socket_drops"),
            Packets = counts.GetValueOrDefault("packets"),
            Scrambled = open[0].Status.Scrambled,
            RtpJitterMs = open.Max(report => JitterOf(report.Status)),
            Counts = json,
            Bytes = RowOverheadBytes + json.Length,
        });
        openHasGrown = false;
    }

    /// <summary>Call it after a report was added.</summary>
    public TransportView View()
    {
        var counts = Sum(recent);
        var few = recent[^Math.Min(recent.Count, ReportsInRate)..];
        var status = recent[^1].Status;
        var span = TimeSpan.FromTicks(few.Sum(report => (report.End - report.Start).Ticks));
        var (packets, lost) = (counts.GetValueOrDefault("packets"), counts.GetValueOrDefault("lost_packets"));
        return new TransportView(
            recent[^1].End,
            status.HasProgram ? status.Program : null,
            status.ProgramName is "" ? null : TextLine.Of(status.ProgramName),
            status.Scrambled,
            Kbps(report => report.Count("packets")),
            Kbps(report => report.Status.MultiplexPackets),
            packets == 0 ? null : (double)lost / (packets + lost),
            JitterOf(status),
            status.Gop is { } gop ? new GopView(gop.Length, gop.AnchorDistance, gop.PacketsI, gop.PacketsP, gop.PacketsB) : null,
            counts,
            [
                .. status.Pids.Select(pid => new PidView(
                    pid.Pid, TextLine.Of(pid.Content),
                    Kbps(report => report.Status.Pids.FirstOrDefault(same => same.Pid == pid.Pid)?.Packets ?? 0), pid.Scrambled)),
            ]);

        double Kbps(Func<TransportStretch, long> packetsOf) => TransportView.KbpsOf(few.Sum(packetsOf), span);
    }

    private static double? JitterOf(TransportStatus status) => status.HasRtpJitterMs ? Math.Round(status.RtpJitterMs, 3) : null;

    /// <summary>Both are uneventful, and in the same way.</summary>
    private static bool IsAlike(TransportStretch one, TransportStretch other) =>
        one.Status.Faults + other.Status.Faults + one.Count("socket_drops") + other.Count("socket_drops") == 0
        && (one.Status.Scrambled, one.Count("packets") > 0) == (other.Status.Scrambled, other.Count("packets") > 0);

    private static Dictionary<string, long> Sum(List<TransportStretch> reports) => reports
        .SelectMany(report => report.Status.Counts).AggregateBy(count => count.Key, 0L, (sum, count) => sum + count.Value)
        .ToDictionary();

    /// <summary>Whether the report belongs in the row that is still growing.</summary>
    private bool Continues(TransportStretch report) =>
        IsAlike(open[0], report) && report.Start <= open[^1].End && report.End - open[0].Start <= Minute
        && open.Count < Minute.TotalSeconds;
}
