using System.Globalization;
using System.Text;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

/// <summary>
/// One answer to Prometheus. Each is built afresh from how things stand, so a deleted channel, a cleared alarm or a
/// value that has stopped coming leaves no stale series behind.
/// </summary>
internal sealed class Scrape
{
    private const string Prefix = "framewatch_";

    // The text format wants all lines of one name together.
    private readonly OrderedDictionary<string, StringBuilder> families = [];

    public void AddServer(ServerIdentity identity, bool databaseUp)
    {
        Gauge("build_info", "The server's version.", 1, ("version", ServerIdentity.Version));
        Gauge("database_up", "Whether the database answered this scrape.", databaseUp ? 1 : 0);
        Gauge("process_start_time_seconds", "When the server started, in Unix time.", identity.StartedAt.ToUnixTimeSeconds());
        Gauge("process_resident_memory_bytes", "The server's memory.", Environment.WorkingSet);
        Gauge("process_cpu_cores", "Cores that the server may use.", Environment.ProcessorCount);
        Counter(
            "process_cpu_seconds_total", "Processor time that the server has used.", Environment.CpuUsage.TotalTime.TotalSeconds);
    }

    public void AddLoad(ServerView server)
    {
        Gauge("storing", "Whether the database answers, and takes results.", server.Storing ? 1 : 0);
        Gauge("capacity_pixels_per_second", "What this server takes on.", server.CapacityPixelsPerS);
        Gauge("carried_pixels_per_second", "What its channels cost.", server.CarriedPixelsPerS);
        Gauge("draining", "Whether it is passing its channels on.", server.Draining ? 1 : 0);
        Gauge("refused_channels", "Channels that it refuses because no server has room.", server.Refused.Count);
        Gauge("cluster_peers", "Other servers that it hears.", server.Peers);
    }

    public void AddDisk(long? freeBytes, bool isLow, long removedBytes)
    {
        if (freeBytes is { } free)
        {
            Gauge("disk_free_bytes", "Room on the SQLite database's disk.", free);
            Gauge("disk_low", "Whether that disk is so full that history is removed early.", isLow ? 1 : 0);
            Counter("disk_removed_bytes_total", "History that was removed early.", removedBytes);
        }
    }

    public void AddWebhook(WebhookView webhook)
    {
        Gauge("webhook_pending", "Messages that wait for delivery.", webhook.Pending, ("webhook", webhook.Name));
        Gauge("webhook_failed", "Messages that were given up, of those still kept.", webhook.Failed, ("webhook", webhook.Name));
    }

    public void AddChannel(ChannelView view, RecentResults recent)
    {
        var channel = ("channel", view.Name);
        foreach (var state in Enum.GetValues<Health>())
        {
            Gauge(
                "channel_state",
                "1 for the state that the channel is in.",
                view.State == state ? 1 : 0,
                channel,
                ("state", Word(state)));
        }

        Gauge("channel_connected", "Whether the channel's node is connected.", view.Connected ? 1 : 0, channel);
        Gauge(
            "channel_last_frame_timestamp_seconds",
            "The latest frame, in Unix time.",
            view.LastFrameAt?.ToUnixTimeMilliseconds() / 1e3,
            channel);
        Gauge("channel_delivered_fps", "Frames that arrive each second.", view.DeliveredFps, channel);
        Gauge("channel_unique_fps", "Frames each second that are not repeats.", view.UniqueFps, channel);
        Gauge("channel_backlog_frames", "Frames that the node has captured and not yet sent.", view.BacklogFrames, channel);
        Gauge("channel_behind_seconds", "The age of the frames that are being analysed; 0 while live.", view.BehindS, channel);
        Gauge("channel_spool_bytes", "What the channel has in its node's spool.", view.SpoolBytes, channel);
        Counter("frames_analyzed_total", "Frames that were analysed.", view.FramesAnalyzed, channel);
        Counter("frames_missed_total", "Frames that the rig failed to analyse.", view.FramesMissed, channel);
        Counter("raw_bytes_total", "Size of the analysed frames, unpacked.", view.BytesRaw, channel);
        Counter("received_bytes_total", "Size of the analysed frames on the link.", view.BytesReceived, channel);

        // Zeros too: increase() cannot see the first step of a series that begins at 1.
        foreach (var kind in AlarmKinds.All)
        {
            Counter(
                "alarms_raised_total",
                "Alarms since the server started.",
                recent.AlarmsRaised(view.Name, kind.Name),
                channel,
                ("kind", kind.Name));
        }

        foreach (var alarm in view.Alarms)
        {
            (string, string)[] labels =
            [
                channel, ("kind", alarm.Kind), ("cause", alarm.Cause),
                ("origin", Word(alarm.Origin)), ("severity", Word(alarm.Severity)),
            ];
            Gauge("alarm_open", "1 for each alarm that is open.", 1, labels);
        }

        foreach (var (metric, values) in recent.Values(view.Name).Where(entry => entry.Metric.Labels is null))
        {
            (string, string)[] labels = [channel, ("metric", metric.Name)];
            Gauge("metric_min", "A metric's lowest value in the last 15 to 20 seconds.", Rounded(values.Min), labels);
            Gauge("metric_mean", "A metric's mean in the last 15 to 20 seconds.", Rounded(values.Mean), labels);
            Gauge("metric_max", "A metric's highest value in the last 15 to 20 seconds.", Rounded(values.Max), labels);
        }
    }

    /// <summary>In Prometheus's text format, version 0.0.4.</summary>
    public override string ToString() => string.Concat(families.Values);

    private static string Word(Enum value) => value.ToString().ToLowerInvariant();

    private static double? Rounded(double? value) => value is { } number ? Math.Round(number, FrameResult.Decimals) : null;

    private static string Escape(string text) => text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");

    private void Gauge(string name, string help, double? value, params (string, string)[] labels) =>
        Add("gauge", name, help, value, labels);

    private void Counter(string name, string help, double value, params (string, string)[] labels) =>
        Add("counter", name, help, value, labels);

    private void Add(string type, string name, string help, double? value, (string Name, string Value)[] labels)
    {
        if (value is null)
        {
            return;
        }

        if (!families.TryGetValue(name, out var lines))
        {
            lines = new StringBuilder($"# HELP {Prefix}{name} {help}\n# TYPE {Prefix}{name} {type}\n");
            families[name] = lines;
        }

        var pairs = string.Join(',', labels.Select(label => $"{label.Name}=\"{Escape(label.Value)}\""));
        lines.Append(CultureInfo.InvariantCulture, $"{Prefix}{name}{(pairs == "" ? "" : $"{{{pairs}}}")} {value}\n");
    }
}
