using System.CommandLine;
using Framewatch.Settings;
using Spectre.Console;

namespace Framewatch.Cli;

/// <summary>A password is never an argument, which the shell's history and every user of the machine would see.</summary>
internal sealed class PasswordInput
{
    public Option<string> File { get; } = new("--password-file")
    {
        Description = "A file whose first line is the password [default: ask, or read standard input]",
        HelpName = "FILE",
    };

    public async Task<string> ReadAsync(ParseResult call, CancellationToken cancel)
    {
        if (call.GetValue(File) is { } path)
        {
            return UserFile.Read(path, text => text.Split('\r', '\n')[0]);
        }

        if (Console.IsInputRedirected)
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            return await input.ReadLineAsync(cancel)
                ?? throw new CommandException("no password came on standard input; pipe one in, or use --password-file");
        }

        var terminal = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        var password = await terminal.PromptAsync(new TextPrompt<string>("Password:").Secret(null), cancel);
        return password == await terminal.PromptAsync(new TextPrompt<string>("Again:").Secret(null), cancel)
            ? password
            : throw new CommandException("the two passwords differ");
    }
}
