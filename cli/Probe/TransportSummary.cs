using Framewatch.Transport;
using Spectre.Console;

namespace Framewatch.Cli;

/// <summary>A multiplex for people.</summary>
internal static class TransportSummary
{
    public static void Write(string input, TransportReport report, IAnsiConsole console)
    {
        console.MarkupLineInterpolated($"[bold]{Terminal.Plain(input)}[/]");
        var rate = report.Kbps is { } kbps ? $"{report.Duration.TotalSeconds:0.00} s at {kbps:N0} kbit/s" : "No PCR";
        console.WriteLine($"{rate}, in packets of {report.Counts.PacketSize} bytes");
        console.Write(Table(
            ["Programme", "Name", "Provider", "Video", "Sound", "GOP", "kbit/s", "Errors", ""],
            report.Programmes.Select(programme => (string[])
            [
                $"{programme.Number}", programme.Name ?? "", programme.Provider ?? "", Codecs(programme, PidKind.Video),
                Codecs(programme, PidKind.Audio), programme.Gop is { } gop ? $"{gop.Length:0},{gop.AnchorDistance:0}" : "",
                $"{programme.Kbps:N0}", $"{programme.Counts.Faults:N0}",
                programme.Scrambled ? "scrambled" : programme.Pids.Count == 1 ? "no PMT" : "",
            ])));
        var owners = report.Programmes.SelectMany(programme => programme.Pids.Select(pid => (pid.Pid, programme.Number)))
            .ToLookup(pair => pair.Pid, pair => pair.Number);
        console.Write(Table(
            ["PID", "Programme", "Content", "Packets", "kbit/s", "Lost", ""],
            report.Pids.Select(pid => (string[])
            [
                $"{pid.Pid} (0x{pid.Pid:X4})", string.Join(", ", owners[pid.Pid]),
                pid.Kind == PidKind.Null ? "null" : pid.Content,
                $"{pid.Packets:N0}", $"{pid.Kbps:N0}", $"{pid.LostPackets:N0}", pid.Scrambled ? "scrambled" : "",
            ])));
        console.WriteLine(Totals(report));
    }

    /// <summary>A line for the checks, and one for the network if there is one.</summary>
    public static string Totals(TransportReport report)
    {
        var found = report.Counts.Named().Where(named => named.Count > 0 && named.Name != "packets")
            .Select(named => $"{named.Name.Replace('_', ' ')} {named.Count:N0}").DefaultIfEmpty("no errors");
        var checks = $"{Summary.Count(report.Counts.Packets, "transport packet")}: {string.Join(", ", found)}";
        if (report.Network is not { } network)
        {
            return checks;
        }

        var rtp = network.Rtp is { } counts
            ? $" of RTP: {counts.Lost:N0} lost, {counts.Reordered:N0} put back in order, jitter {counts.JitterMs:0.0#} ms"
            : " of UDP";
        var drops = network.SocketDrops > 0 ? $"; this machine, not the network, dropped {network.SocketDrops:N0} more" : "";
        return $"{checks}\n{Summary.Count(network.Datagrams, "datagram")}{rtp}{drops}";
    }

    private static string Codecs(ProgrammeReport programme, PidKind kind) =>
        string.Join(", ", programme.Pids.Where(pid => pid.Kind == kind).Select(pid => pid.Content).Distinct());

    private static Table Table(string[] titles, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var title in titles)
        {
            table.AddColumn(
                title, column => column.Alignment = title is "kbit/s" or "Errors" or "Packets" or "Lost" ? Justify.Right : null);
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        return table;
    }
}
