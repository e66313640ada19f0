using System.CommandLine;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>The flags that say how an input is opened, for every command that opens one.</summary>
internal sealed class InputFlags
{
    private readonly Option<int?> program = new Option<int?>("--program")
    {
        Description = "The programme of a multiplex [default: the first with clear video]",
        HelpName = "N",
    }.Between(0, 65535);

    private readonly Option<string> size = new("--size")
    {
        Description = "The picture size of headerless YUV, or the size to ask a device for",
        HelpName = "WxH",
    };

    private readonly Option<string[]> options = new("--option")
    {
        Description =
            "An FFmpeg option of the input, such as pixel_format=uyvy422, framerate=50 or standard=PAL; may be repeated",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<string> sound = new("--sound")
    {
        Description = "A separate sound device, such as alsa:hw:1",
        HelpName = "DEVICE",
    };

    private readonly Option<string> soundTrack = new("--sound-track")
    {
        Description = "The sound track, by its language or its number from 1 [default: the main sound]",
        HelpName = "LANGUAGE|N",
    };

    private readonly Option<string> variant = new("--variant")
    {
        Description = "The variant of an HLS or DASH ladder, by its picture size [default: the largest]",
        HelpName = "WxH",
    };

    public Option<bool> VerifyTls { get; } = new("--verify-tls")
    {
        Description = "Refuse an HTTPS input whose certificate this machine does not trust",
    };

    public Option<string> Interface { get; } = new("--interface")
    {
        Description = "The interface on which to join multicast groups [default: by the routing table]",
        HelpName = "NAME|ADDRESS",
    };

    public void AddTo(Command command)
    {
        command.Add(program);
        command.Add(size);
        AddLocationFlagsTo(command);
        command.Add(sound);
        command.Add(soundTrack);
        command.Add(variant);
    }

    /// <summary>For a command that decodes nothing.</summary>
    public void AddLocationFlagsTo(Command command)
    {
        command.Add(Interface);
        command.Add(options);
        command.Add(VerifyTls);
    }

    public MediaInput Read(ParseResult call, string location)
    {
        if (location.Length == 0)
        {
            throw new CommandException("the input's name is empty");
        }

        var pairs = new Dictionary<string, string>();
        foreach (var option in call.GetValue(options) ?? [])
        {
            var (key, value) = Pair(option, "--option takes KEY=VALUE");
            pairs[key] = value;
        }

        return new MediaInput(location)
        {
            Program = call.GetValue(program),
            Size = SizeOf(call, size),
            Variant = SizeOf(call, variant),
            SoundTrack = call.GetValue(soundTrack),
            VerifyTls = call.GetValue(VerifyTls),
            Interface = call.GetValue(Interface),
            Options = pairs,
            Sound = call.GetValue(sound) is { } device ? new MediaInput(device) : null,
        };
    }

    /// <summary>Splits at the first '='. The message leaves the text out, since it may hold a secret.</summary>
    public static (string Key, string Value) Pair(string text, string usage) =>
        text.Split('=', 2) is [{ Length: > 0 } key, { Length: > 0 } value] && !key.Contains("://", StringComparison.Ordinal)
            ? (key, value)
            : throw new CommandException(usage);

    private static (int, int)? SizeOf(ParseResult call, Option<string> flag) => call.GetValue(flag) is { } text
        ? MediaInput.ParseSize(text)
            ?? throw new CommandException($"{flag.Name} takes WIDTHxHEIGHT, such as 1920x1080, not '{text}'")
        : null;
}
