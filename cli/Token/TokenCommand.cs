using System.CommandLine;
using System.Globalization;
using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal static class TokenCommand
{
    private static readonly TimeSpan LongestLife = TimeSpan.FromDays(36_500);

    public static Command Create()
    {
        var store = new StoreFlags();
        var command = new Command("token", "Make, list and revoke the tokens that nodes and scripts use")
        {
            Make(store), List(store), Revoke(store),
        };
        store.AddTo(command);
        return command;
    }

    private static Command Make(StoreFlags store)
    {
        var (name, role) = (new NameFlag("What the token is for, such as rack-1"), new RoleFlag(Enum.GetValues<Role>()));
        var channels = new Option<string[]>("--channel")
        {
            Description = "A channel that a node may send; may be repeated [default: those that it is first to use]",
            HelpName = "NAME",
        };
        var expires = new Option<string>("--expires")
        {
            Description = "After a time such as 12h or 90d, or on a date such as 2030-01-31, in UTC [default: never]",
            HelpName = "WHEN",
        };
        var command = name.AddTo(
            new Command("create", "Make a token, and print it and nothing else") { role.Option, channels, expires });
        command.SetAction((call, cancel) =>
        {
            var named = name.Read(call);
            var given = role.Read(call);
            var end = Expiry(call.GetValue(expires));
            string[] own =
                [.. (call.GetValue(channels) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
            return store.AdministerAsync(
                call,
                async admin => Console.WriteLine(await admin.CreateTokenAsync(named, given, own, end, cancel)),
                cancel,
                create: true);
        });
        return command;
    }

    private static Command List(StoreFlags store)
    {
        var command = new Command("list", "List the tokens, without their secrets");
        command.SetAction((call, cancel) => store.AdministerAsync(
            call,
            async admin => AccountTable.Print(
                ["Name", "Role", "State", "Expires", "Last used", "Channels"],
                (await admin.ListTokensAsync(cancel)).Select(token => new[]
                {
                    token.Name, token.Role.Name(), $"{token.State}".ToLowerInvariant(), AccountTable.Time(token.ExpiresAt),
                    AccountTable.Time(token.LastUsedAt), string.Join(", ", token.Channels),
                })),
            cancel));
        return command;
    }

    private static Command Revoke(StoreFlags store)
    {
        var name = new NameFlag("The token's name, or the token itself");
        var command = name.AddTo(new Command("revoke", "Refuse a token from now on, and end its open streams"));
        command.SetAction((call, cancel) =>
            store.AdministerAsync(call, admin => admin.RevokeTokenAsync(name.Read(call), cancel), cancel));
        return command;
    }

    // A bare number is refused: as seconds, which it means elsewhere, it is never what was wanted.
    private static DateTimeOffset? Expiry(string? text) =>
        text is null ? null
        : text.Any(char.IsLetter) && UserValue.Duration(text) is { } life && life.Duration() <= LongestLife
            ? DateTimeOffset.UtcNow + life
        : text is [_, _, _, _, '-', ..]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date) ? date
        : throw new CommandException("--expires takes a time such as 12h or 90d, or a date such as 2030-01-31");
}
