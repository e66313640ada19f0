using System.Text.Json;
using Framewatch.Transport;

namespace Framewatch.Cli;

/// <summary>The object of <c>probe --json</c>, which is also <c>transport</c> in <c>analyze --json</c>.</summary>
internal static class TransportJson
{
    public static void Write(Utf8JsonWriter json, TransportReport? report)
    {
        if (report is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        WriteCounts(json, report.Counts.Named().Concat(report.Network?.Named() ?? []));
        json.Number("rtp_jitter_ms", report.Network?.Rtp?.JitterMs);
        json.WriteNumber("packet_size", report.Counts.PacketSize);
        json.Seconds("duration_s", report.Duration);
        json.Number("kbps", report.Kbps);
        json.Objects("programs", report.Programmes, WriteProgramme);
        json.Objects("pids", report.Pids, WritePid);
        json.WriteEndObject();
    }

    private static void WriteCounts(Utf8JsonWriter json, IEnumerable<(string Name, long Count)> counts)
    {
        foreach (var (name, count) in counts)
        {
            json.WriteNumber(name, count);
        }
    }

    private static void WriteProgramme(Utf8JsonWriter json, ProgrammeReport programme)
    {
        json.WriteNumber("number", programme.Number);
        json.WriteString("name", programme.Name);
        json.WriteString("provider", programme.Provider);
        json.WriteBoolean("scrambled", programme.Scrambled);
        json.Number("kbps", programme.Kbps);
        WriteCounts(json, programme.Counts.Named());
        if (programme.Gop is { } gop)
        {
            json.WriteStartObject("gop");
            json.Number("length", gop.Length);
            json.Number("anchor_distance", gop.AnchorDistance);
            json.Number("packets_i", gop.PacketsI);
            json.Number("packets_p", gop.PacketsP);
            json.Number("packets_b", gop.PacketsB);
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("gop");
        }

        json.Objects("pids", programme.Pids, WritePid);
    }

    private static void WritePid(Utf8JsonWriter json, PidReport pid)
    {
        json.WriteNumber("pid", pid.Pid);
        json.WriteString("kind", pid.Kind.ToString().ToLowerInvariant());
        json.WriteString("content", pid.Content);
        json.WriteNumber("packets", pid.Packets);
        json.Number("kbps", pid.Kbps);
        json.WriteNumber("continuity_errors", pid.ContinuityErrors);
        json.WriteNumber("lost_packets", pid.LostPackets);
        json.WriteBoolean("scrambled", pid.Scrambled);
    }
}
