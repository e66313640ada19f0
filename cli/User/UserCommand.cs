using System.CommandLine;
using Framewatch.Server;

namespace Framewatch.Cli;

internal sealed class UserCommand
{
    private readonly StoreFlags store = new();
    private readonly NameFlag name = new("The name to sign in with");
    private readonly RoleFlag role = new(Role.Viewer, Role.Engineer, Role.Admin);
    private readonly PasswordInput password = new();

    public static Command Create()
    {
        var self = new UserCommand();
        var list = new Command("list", "List the users");
        list.SetAction(self.ListAsync);
        var command = new Command("user", "Add, list and change the people who sign in to the page")
        {
            self.Verb("add", "Add a user with a password", self.AddAsync, self.role.Option, self.password.File),
            list,
            self.Verb("reset-password", "Set a password, unlock its user and sign them out", self.ResetAsync, self.password.File),
            self.Verb("set-role", "Change a user's role", self.SetRoleAsync, self.role.Option),
            self.Verb("remove", "Remove a user, and sign them out", self.RemoveAsync),
        };
        self.store.AddTo(command);
        return command;
    }

    private Command Verb(
        string verb, string description, Func<ParseResult, string, CancellationToken, Task> run, params Option[] flags)
    {
        var command = name.AddTo(new Command(verb, description));
        Array.ForEach(flags, command.Add);
        command.SetAction((call, cancel) => run(call, name.Read(call), cancel));
        return command;
    }

    private async Task AddAsync(ParseResult call, string user, CancellationToken cancel)
    {
        var (given, secret) = (role.Read(call), await password.ReadAsync(call, cancel));
        await store.AdministerAsync(call, admin => admin.AddUserAsync(user, given, secret, cancel), cancel, create: true);
    }

    private async Task ResetAsync(ParseResult call, string user, CancellationToken cancel)
    {
        var secret = await password.ReadAsync(call, cancel);
        await store.AdministerAsync(call, admin => admin.SetPasswordAsync(user, secret, cancel), cancel);
    }

    private Task SetRoleAsync(ParseResult call, string user, CancellationToken cancel) =>
        store.AdministerAsync(call, admin => admin.SetRoleAsync(user, role.Read(call), cancel), cancel);

    private Task RemoveAsync(ParseResult call, string user, CancellationToken cancel) => store.AdministerAsync(
        call,
        async admin =>
        {
            await admin.RemoveUserAsync(user, cancel);
            foreach (var token in (await admin.ListTokensAsync(cancel)).Where(token =>
                token.State == TokenState.Active && token.CreatedBy.Equals(user, StringComparison.OrdinalIgnoreCase)))
            {
                await Console.Error.WriteLineAsync(
                    $"note: they made the {token.Role.Name()} token '{token.Name}', which is valid until it is revoked");
            }
        },
        cancel);

    private Task ListAsync(ParseResult call, CancellationToken cancel) => store.AdministerAsync(
        call,
        async admin => AccountTable.Print(
            ["Name", "Role", "Signs in with", "Last sign-in", "Locked until"],
            (await admin.ListUsersAsync(cancel)).Select(user => new[]
            {
                user.Name, user.Role.Name(), user.HasPassword ? "password" : "OpenID Connect",
                AccountTable.Time(user.LastSignInAt), user.LockedUntil is null ? "" : AccountTable.Time(user.LockedUntil),
            })),
        cancel);
}
