using System.CommandLine;
using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.Cli;

/// <summary>The name of a user or a token, given bare or after <c>--name</c>.</summary>
internal sealed class NameFlag(string description)
{
    private readonly Argument<string?> bare = new("NAME") { Description = description, Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> named = new("--name") { Description = "The same as NAME", HelpName = "NAME" };

    public Command AddTo(Command command)
    {
        command.Add(bare);
        command.Add(named);
        return command;
    }

    public string Read(ParseResult call) => (call.GetValue(bare), call.GetValue(named)) switch
    {
        (['-', '-', ..] flag, _) => throw new CommandException($"unknown flag '{flag.Split('=')[0]}'"),
        ({ } name, null) => name,
        (null, { } name) => name,
        _ => throw new CommandException("give one name, as in --name NAME"),
    };
}

internal sealed class RoleFlag(params Role[] roles)
{
    public Option<string> Option { get; } =
        new("--role") { Description = string.Join(", ", roles.Select(Roles.Name)), HelpName = "ROLE", Required = true };

    public Role Read(ParseResult call)
    {
        var text = call.GetRequiredValue(Option);
        return roles.Where(role => Spelling.Same(role.Name(), text)).ToList() is [var role]
            ? role
            : throw new CommandException($"--role cannot be {Spelling.Quote(text)}; use one of {Option.Description}");
    }
}
