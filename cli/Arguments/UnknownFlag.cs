using System.CommandLine;
using System.CommandLine.Parsing;

namespace Framewatch.Cli;

/// <summary>
/// Finds a misspelt flag. The parser would take it for the command's input, and report the real input as extra.
/// </summary>
internal static class UnknownFlag
{
    /// <summary>The problem, or null. The flag's value is left out, since it may be a secret.</summary>
    public static string? In(ParseResult call)
    {
        var escaped = call.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value);
        var flag = call.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Except(escaped)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !File.Exists(word));
        return flag is null ? null : $"unknown flag '{flag.Split('=')[0]}'";
    }
}
