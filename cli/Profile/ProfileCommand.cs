using System.CommandLine;
using Framewatch.Analysis;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal static class ProfileCommand
{
    public static Command Create()
    {
        var file =
            new Argument<string?>("FILE") { Description = "A profile to check [default: none]", Arity = ArgumentArity.ZeroOrOne };
        var full = new Option<bool>("--full") { Description = "Print every setting that the file gives, defaults included" };
        var channel =
            new Option<string>("--channel") { Description = "Print the settings that this channel gets", HelpName = "NAME" };
        var command = new Command("profile", "Print the commented default profile, or check a file and print what it changes")
        {
            file, full, channel,
        };
        command.SetAction(call =>
        {
            var path = call.GetValue(file);
            var set = path is null ? ProfileSet.Default : ProfileReader.Load(path);
            if (call.GetValue(channel) is { } name)
            {
                if (!set.Channels.IsEmpty && !set.Channels.ContainsKey(name))
                {
                    Console.Error.WriteLine($"{Spelling.Quote(name)} has no settings of its own, so it gets the shared ones.");
                }

                set = new ProfileSet(set.For(name));
            }

            var text = path is null || call.GetValue(full) ? ProfileWriter.WriteCommented(set) : ProfileWriter.Write(set);
            Console.Write(text == "" ? "# The file is valid, and changes no default.\n" : text);
            return ExitCode.Ok;
        });
        return command;
    }
}
