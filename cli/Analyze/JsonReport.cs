using System.Text.Json;
using Framewatch.Analysis;

namespace Framewatch.Cli;

/// <summary>The object of <c>analyze --json</c>. It is written by hand because the serialiser is slow to start.</summary>
internal static class JsonReport
{
    public static void Write(AnalysisReport report, Stream output)
    {
        using (var json = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteString("input", report.Input);
            json.WriteNumber("frames", report.Frames);
            json.WriteNumber("frames_lost", report.FramesLost);
            json.WriteNumber("width", report.Format.Width);
            json.WriteNumber("height", report.Format.Height);
            json.WriteString("format", report.Format.ToString());
            json.WriteString("colour_matrix", report.Colour.MatrixName);
            json.WriteString("colour_range", report.Format.FullRange ? "full" : "limited");
            json.WriteString("colour_transfer", report.Colour.TransferName);
            json.WriteString("codec", report.Codec);
            json.WriteNumber("decoder_error_frames", report.DecoderErrorFrames);
            json.Number("program", report.Program);
            json.Seconds("duration_s", report.Duration);
            json.WriteString("verdict", Name(report.Verdict));
            WriteMetrics(json, report);
            json.Objects("segments", report.Segments, WriteSegment);
            json.Objects("alarms", report.Alarms, WriteAlarm);
            json.Objects("incidents", report.Incidents, WriteIncident);
            json.Objects("notes", report.Notes, WriteNote);
            json.Objects("events", report.Events, WriteEvent);
            json.WritePropertyName("transport");
            TransportJson.Write(json, report.Transport);
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    public static string Name(Health health) => health.ToString().ToLowerInvariant();

    private static void WriteMetrics(Utf8JsonWriter json, AnalysisReport report)
    {
        json.WriteStartObject("metrics");
        for (var index = 0; index < Metrics.All.Count; index++)
        {
            var values = report.Statistics[index];
            json.WriteStartObject(Metrics.All[index].Name);
            json.Number("min", values.Count == 0 ? null : values.Min);
            json.Number("mean", values.Mean);
            json.Number("max", values.Count == 0 ? null : values.Max);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteSegment(Utf8JsonWriter json, Segment segment)
    {
        json.WriteNumber("first_frame", segment.FirstFrame);
        json.WriteNumber("frames", segment.Frames);
        json.Number("plms", segment.Plms);
        json.WriteString("plms_state", Name(segment.PlmsState));
        json.WriteString("state", Name(segment.State));
    }

    private static void WriteAlarm(Utf8JsonWriter json, (Alarm Alarm, int Incident) entry)
    {
        json.WriteString("kind", entry.Alarm.Kind.Name);
        json.WriteString("severity", Name(entry.Alarm.Severity));
        WriteFault(json, entry.Alarm);
        json.Seconds("raised_s", entry.Alarm.Raised ?? entry.Alarm.End);
        json.WriteNumber("incident", entry.Incident);
    }

    private static void WriteIncident(Utf8JsonWriter json, Incident incident)
    {
        json.WriteNumber("id", incident.Number);
        json.WriteString("cause", incident.Cause);
        json.WriteString("kind", incident.Lead.Kind.Name);
        json.WriteStartArray("kinds");
        foreach (var kind in incident.Kinds)
        {
            json.WriteStringValue(kind.Name);
        }

        json.WriteEndArray();
        json.WriteString("severity", Name(incident.Severity));
        json.WriteNumber("alarm_count", incident.Alarms);
        json.WriteNumber("first_frame", incident.FirstFrame);
        json.WriteNumber("last_frame", incident.LastFrame);
        json.Seconds("start_s", incident.Start);
        json.Seconds("end_s", incident.End);
        json.Seconds("raised_s", incident.Raised ?? incident.End);
    }

    private static void WriteNote(Utf8JsonWriter json, Note note)
    {
        json.WriteString("kind", note.Fault.Kind.Name);
        json.WriteString("reason", note.Reason);
        WriteFault(json, note.Fault);
    }

    private static void WriteFault(Utf8JsonWriter json, Alarm alarm)
    {
        json.WriteNumber("first_frame", alarm.FirstFrame);
        json.WriteNumber("last_frame", alarm.LastFrame);
        json.WriteNumber("worst_frame", alarm.WorstFrame);
        json.Seconds("start_s", alarm.Start);
        json.Seconds("end_s", alarm.End);
        json.Number("value", alarm.Value);
        json.Number("threshold", alarm.Threshold);
        json.WriteString("cause", alarm.Kind.Cause);
        json.WriteString("origin", alarm.Kind.Origin.ToString().ToLowerInvariant());
    }

    private static void WriteEvent(Utf8JsonWriter json, InputEvent happening)
    {
        json.WriteString("kind", happening.Kind);
        json.WriteNumber("frame", happening.Frame);
        json.Seconds("time_s", happening.Time);
        json.WriteString("detail", happening.Detail);
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            write(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void Seconds(this Utf8JsonWriter json, string name, TimeSpan time) =>
        json.WriteNumber(name, Math.Round(time.TotalSeconds, 6));

    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, Math.Round(number, FrameResult.Decimals));
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
