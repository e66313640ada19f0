using System.Text.RegularExpressions;
using Framewatch.Media;
using Spectre.Console;

namespace Framewatch.Cli;

internal static partial class Terminal
{
    public static bool ShowsColour => !Console.IsOutputRedirected
        && Environment.GetEnvironmentVariable("NO_COLOR") is null or ""
        && Environment.GetEnvironmentVariable("TERM") is not (null or "" or "dumb");

    /// <summary>Keeps a name that holds control characters from driving the terminal.</summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? '?' : letter));

    /// <summary>For a message that quotes a misplaced argument, which may be a token, a URL or a connection string.</summary>
    public static string WithoutSecrets(string text) => Secret().Replace(UrlSecrets.HideAll(text), "***");

    /// <summary>Standard output. Into a pipe it writes no colours and does not wrap.</summary>
    public static IAnsiConsole Output()
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (Console.IsOutputRedirected || console.Profile.Width < 40)
        {
            console.Profile.Width = Console.IsOutputRedirected ? 240 : 80;
        }

        return console;
    }

    [GeneratedRegex(@"(?<=\bfw_)\w{20,}|(?<=(password|pwd)=)[^;']+", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();
}
