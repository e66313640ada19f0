using System.CommandLine;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>What the commands that read clips have in common.</summary>
internal sealed class ClipFlags(double usualSeconds = 60, string meaning = "How much of a clip to use, from its start")
{
    private readonly InputFlags input = new();
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object" };
    private readonly Option<double?> seconds = new Option<double?>("--seconds")
    {
        Description = $"{meaning} [default: {usualSeconds}]",
        HelpName = "S",
    }.Between(0.1, 3600);

    public void AddTo(Command command)
    {
        command.Add(seconds);
        input.AddTo(command);
        command.Add(json);
    }

    public MediaInput Input(ParseResult call, string location) => input.Read(call, location);

    public TimeSpan Longest(ParseResult call) => TimeSpan.FromSeconds(call.GetValue(seconds) ?? usualSeconds);

    /// <summary>Prints the result as JSON if that was asked for, and otherwise as its lines of text.</summary>
    public int Print<T>(ParseResult call, T result, Func<T, IEnumerable<string>> describe)
    {
        Console.WriteLine(call.GetValue(json)
            ? System.Text.Json.JsonSerializer.Serialize(result, CommandJson.Options)
            : Terminal.Plain(string.Join('\n', describe(result))));
        return ExitCode.Ok;
    }
}
