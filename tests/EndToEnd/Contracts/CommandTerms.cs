using System.CommandLine;
using System.CommandLine.Completions;

namespace Framewatch.EndToEndTests.Contracts;

internal static class CommandTerms
{
    public static IEnumerable<string> Of(Command command, string name = "framewatch", IEnumerable<Option>? inherited = null)
    {
        List<Option> options = [.. inherited ?? [], .. command.Options.Where(option => option.Name is not "--help")];
        return
        [
            name,
            .. options.SelectMany(option => Of(option, name)),
            .. command.Arguments.SelectMany((argument, index) => Of(argument, name, $"argument {index + 1}")),
            .. command.Subcommands.SelectMany(inner => inner.Aliases.Prepend(inner.Name)
                .SelectMany(word => Of(inner, $"{name} {word}", options.Where(option => option.Recursive)))),
        ];
    }

    private static IEnumerable<string> Of(Option option, string command)
    {
        var takesValue = option.ValueType != typeof(bool) && option.Arity.MaximumNumberOfValues > 0;
        var choices = takesValue ? option.GetCompletions(CompletionContext.Empty).Select(choice => choice.Label) : [];
        string?[] facts =
        [
            takesValue ? "takes a value" : "is a switch",
            option.Arity.MaximumNumberOfValues > 1 ? "may be repeated" : null,
            option.AllowMultipleArgumentsPerToken ? "takes several values in a row" : null,
            .. choices.Select(choice => $"accepts {choice}"),
        ];
        return
        [
            .. option.Aliases.Prepend(option.Name)
                .SelectMany(flag => facts.OfType<string>().Select(fact => $"{command} {flag} {fact}")),
            .. option.Required ? [Terms.Demand(command, $"requires {option.Name}")] : Array.Empty<string>(),
        ];
    }

    private static IEnumerable<string> Of(Argument argument, string command, string place)
    {
        yield return $"{command} {place} is {argument.Name}";
        if (argument.Arity.MaximumNumberOfValues > 1)
        {
            yield return $"{command} {place} may be repeated";
        }

        if (argument.Arity.MinimumNumberOfValues > 0 && !argument.HasDefaultValue)
        {
            yield return Terms.Demand(command, $"requires {place}");
        }
    }
}
