using Framewatch.Media;
using Framewatch.Settings;

namespace Framewatch.Node;

/// <summary>Reads an operator's list of channels: an M3U playlist or a table, whatever the file is called.</summary>
public static class ChannelList
{
    /// <summary>Names are made fit for the server and told apart by a number. An entry that is there twice counts once.</summary>
    /// <exception cref="SettingsException">With every problem found.</exception>
    public static IReadOnlyList<ChannelSettings> Read(string path) => UserFile.Read(path, text =>
    {
        var lines = text.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries);
        var entries = M3uList.Recognises(lines) ? M3uList.Read(lines) : CsvList.Read(text);
        if (entries.Count is 0 or > NodeSettings.MaxChannels)
        {
            throw new SettingsException(
                null, $"the list has {entries.Count} channels; a node takes 1 to {NodeSettings.MaxChannels}");
        }

        List<Problem> problems = [];
        List<ChannelSettings> channels = [];
        HashSet<string> taken = [];
        foreach (var entry in entries.DistinctBy(
            entry => (entry.Name, entry.Input.Location, entry.Input.Program, entry.Input.Interface)))
        {
            var input = NodeSettingsFile.Locate(entry.Input, Path.GetDirectoryName(path) ?? "");
            if (Multiplex.Carries(input) && Multiplex.Problem(input) is { } problem)
            {
                problems.Add(new Problem(entry.Line, problem));
            }

            channels.Add(
                new ChannelSettings(ChannelNames.Unique(ChannelNames.Fit(entry.Name) ?? ChannelNames.Of(input), taken), input));
        }

        return problems.Count == 0 ? channels : throw new SettingsException(problems);
    });
}

/// <summary>A channel as a list gives it; the name may be empty.</summary>
internal sealed record ListedChannel(int Line, string Name, MediaInput Input);
