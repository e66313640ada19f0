using Framewatch.Media;
using Framewatch.Node;
using Framewatch.Protos;

namespace Framewatch.Cli;

/// <summary>Makes channels of the inputs that a user gives the demo.</summary>
internal static class DemoInputs
{
    /// <summary>Leaves room for a number that tells like names apart.</summary>
    private const int MaxNameLength = LinkLimits.MaxNameLength - 8;

    /// <exception cref="CommandException">A file gives no picture.</exception>
    public static List<ChannelSettings> Channels(IEnumerable<MediaInput> inputs, CancellationToken cancellation)
    {
        var channels = new List<ChannelSettings>();
        foreach (var input in inputs)
        {
            RequirePicture(input, cancellation);
            var stem = NameOf(input);
            var name = stem;
            for (var copy = 2; channels.Exists(channel => channel.Name == name); copy++)
            {
                name = $"{stem} {copy}";
            }

            channels.Add(new ChannelSettings(name, input));
        }

        return channels;
    }

    private static string NameOf(MediaInput input)
    {
        var shown = input.ToString();
        var stem =
            input.Kind == InputKind.File ? Path.GetFileNameWithoutExtension(shown) : shown.Split("://")[^1].Replace("***", "");
        var name = "";
        foreach (var letter in stem.EnumerateRunes().TakeWhile(_ => name.Length < MaxNameLength))
        {
            name += LinkLimits.NameProblem($"a{letter}a") is null ? $"{letter}" : " ";
        }

        name = name.Trim(' ', '@', '?').Trim();
        return LinkLimits.NameProblem(name) is null ? name : "Input";
    }

    /// <summary>A pipe cannot be read twice, and a URL or a device may come up later.</summary>
    private static void RequirePicture(MediaInput input, CancellationToken cancellation)
    {
        if (input.Kind != InputKind.File || input.Location == "-" || new FileInfo(input.Location) is { Exists: true, Length: 0 })
        {
            return;
        }

        try
        {
            using var reader = MediaReader.Open(input, cancellation);
            reader.Read()?.Dispose();
        }
        catch (MediaException error)
        {
            throw CommandException.For(input, error);
        }
    }
}
