using Framewatch.Media;
using Framewatch.Node;

namespace Framewatch.Cli;

/// <summary>Makes channels of the inputs that a user gives the demo.</summary>
internal static class DemoInputs
{
    /// <exception cref="CommandException">A file gives no picture.</exception>
    public static List<ChannelSettings> Channels(IEnumerable<MediaInput> inputs, CancellationToken cancellation)
    {
        var channels = new List<ChannelSettings>();
        HashSet<string> taken = [];
        foreach (var input in inputs)
        {
            RequirePicture(input, cancellation);
            channels.Add(new ChannelSettings(ChannelNames.Unique(ChannelNames.Of(input), taken), input));
        }

        return channels;
    }

    /// <summary>A pipe cannot be read twice, and a URL or a device may come up later.</summary>
    private static void RequirePicture(MediaInput input, CancellationToken cancellation)
    {
        if (input.Kind != InputKind.File || DiskFile.IsPipe(input))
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
