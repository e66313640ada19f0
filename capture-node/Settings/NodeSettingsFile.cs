using Framewatch.Media;
using Framewatch.Settings;

namespace Framewatch.Node;

/// <summary>Reads the file that <c>node.yaml</c> describes.</summary>
public static class NodeSettingsFile
{
    /// <param name="path">Null when there is no file, and only the variables count.</param>
    /// <param name="variables">The <c>FRAMEWATCH_</c> variables.</param>
    /// <exception cref="SettingsException">With every problem found.</exception>
    public static NodeSettings Read(string? path, IReadOnlyDictionary<string, string>? variables = null)
    {
        return path is null ? Parse("") : UserFile.Read(path, Parse);

        NodeSettings Parse(string text) =>
            YamlSettings.Read(text, file => Map(file, Path.GetDirectoryName(path) ?? ""), variables);
    }

    private static NodeSettings Map(Section file, string folder)
    {
        var defaults = new NodeSettings();
        var servers = (file.Texts("servers") ?? []).Select(NodeSettings.ParseServer).ToList();
        if (servers.Contains(null))
        {
            file.Reject("servers", $"must be addresses such as https://probe1:{NodeSettings.DefaultPort}");
        }

        var channels = file.Child("channels").Named(shortForm: "input");
        return new NodeSettings
        {
            Servers = [.. servers.OfType<Uri>()],
            Access = AccessSettings.Map(file, folder),
            Name = file.Text("name") ?? defaults.Name,
            BufferBytes = file.Size("buffer", min: 1 << 20) ?? defaults.BufferBytes,
            Data = file.Text("data") is { Length: > 0 } data ? Path.Combine(folder, data) : null,
            SpoolBytes = file.Size("spool", min: NodeSettings.MinSpoolBytes) ?? defaults.SpoolBytes,
            Interface = file.Text("interface"),
            VerifyTls = file.Flag("verify_tls") ?? false,
            RoundRobin = RoundRobin(file.Child("round_robin"), defaults.RoundRobin),
            Channels =
            [
                .. channels.Select(named => Channel(named.Name, named.Section, folder)),
                .. (file.Texts("channel_lists") ?? []).SelectMany(list => ChannelList.Read(Path.Combine(folder, list))),
            ],
        };
    }

    private static RoundRobinSettings RoundRobin(Section section, RoundRobinSettings defaults) => new()
    {
        Group = section.WholeNumber("group", max: NodeSettings.MaxChannels) ?? defaults.Group,
        Dwell = section.Duration("dwell", TimeSpan.FromSeconds(1), TimeSpan.FromDays(1)) ?? defaults.Dwell,
        Hold = section.Duration("hold", max: TimeSpan.FromDays(1)) ?? defaults.Hold,
    };

    private static ChannelSettings Channel(string name, Section channel, string folder)
    {
        if (LinkLimits.NameProblem(name) is { } problem)
        {
            channel.Reject($"is wrongly named: {problem}");
        }

        channel.Require("input");
        var input = Locate(new MediaInput(channel.Text("input") ?? ""), folder);
        var soundOptions = Options(channel, "sound_options");
        return new ChannelSettings(name, input with
        {
            Program = channel.WholeNumber("program", max: ushort.MaxValue),
            Interface = channel.Text("interface"),
            Size = Size(channel, "size"),
            Variant = Size(channel, "variant"),
            SoundTrack = channel.Text("sound_track"),
            VerifyTls = channel.Flag("verify_tls") ?? false,
            Options = Options(channel, "options"),
            DecoderOptions = Options(channel, "decoder_options"),
            DecodeThreads = channel.WholeNumber("decode_threads", 1, 16) ?? input.DecodeThreads,
            StallTimeout = channel.Duration("stall_timeout", TimeSpan.FromSeconds(0.5), TimeSpan.FromHours(1))
                ?? input.StallTimeout,
            Sound = channel.Text("sound") is { } device ? Locate(new(device) { Options = soundOptions }, folder) : null,
        })
        {
            Always = channel.Flag("always") ?? false,
        };
    }

    /// <summary>A file's path counts from the folder of the file that names it.</summary>
    internal static MediaInput Locate(MediaInput input, string folder)
    {
        var location = input.Location;
        var isPath = input.Kind == InputKind.File && location != "-" && !location.StartsWith("file:", StringComparison.Ordinal);
        return isPath ? input with { Location = Path.Combine(folder, location) } : input;
    }

    private static (int, int)? Size(Section channel, string key)
    {
        var text = channel.Text(key);
        var size = text is null ? null : MediaInput.ParseSize(text);
        if (text is not null && size is null)
        {
            channel.Reject(key, "must be a width and a height, such as 1920x1080");
        }

        return size;
    }

    private static Dictionary<string, string> Options(Section channel, string key)
    {
        var options = new Dictionary<string, string>();
        foreach (var (name, option) in channel.Child(key).Named(shortForm: "value"))
        {
            options[name] = option.Text("value") ?? "";
        }

        return options;
    }
}
