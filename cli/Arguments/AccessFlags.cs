using System.CommandLine;
using Framewatch.Node;
using Framewatch.Protos;
using Framewatch.Settings;

namespace Framewatch.Cli;

/// <summary>The flags of every command that calls a server.</summary>
internal sealed class AccessFlags
{
    private readonly Option<string> token = new("--token")
    {
        Description = "From 'framewatch token create'; other users of this machine can see it [default: FRAMEWATCH_TOKEN]",
        HelpName = "TOKEN",
    };

    private readonly Option<string> tokenFile =
        new("--token-file") { Description = "A file that holds the token", HelpName = "FILE" };

    private readonly Option<string[]> fingerprints = new("--fingerprint")
    {
        Description = "Accept only the certificate with this fingerprint; may be repeated [default: FRAMEWATCH_FINGERPRINT]",
        HelpName = "SHA256",
    };

    public void AddTo(Command command)
    {
        command.Add(token);
        command.Add(tokenFile);
        command.Add(fingerprints);
    }

    public string? TokenFile(ParseResult call) => call.GetValue(tokenFile);

    /// <summary>
    /// For a command with no settings file: the flags, or else the variables, checked against the server's address.
    /// </summary>
    public ServerAccess Read(ParseResult call, Uri server)
    {
        var access = Override(call, AccessSettings.Read(YamlSettings.ProcessVariables()));
        return access.Problem(server) is { } problem ? throw new CommandException(problem) : access;
    }

    public ServerAccess Override(ParseResult call, ServerAccess settings) => new()
    {
        Token = (call.GetValue(token), call.GetValue(tokenFile)) switch
        {
            (null, null) => settings.Token,
            (null, { } path) => AccessSettings.ReadToken(path),
            ({ } text, null) => text.Trim() is [_, ..] word ? word : throw new CommandException("--token is empty"),
            _ => throw new CommandException("give --token or --token-file, not both"),
        },
        Fingerprints = call.GetValue(fingerprints) is [_, ..] given
            ? [.. given.Select(Parse)]
            : settings.Fingerprints,
    };

    private static string Parse(string text) =>
        Fingerprint.Parse(text) ?? throw new CommandException($"--fingerprint takes {Fingerprint.Form}");
}
