using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server;

/// <summary>
/// Users and tokens for whoever can open the database, with or without a server running. Servers see a change within a second.
/// Every method throws <see cref="AdministrationException"/> for a refusal, and <see cref="IOException"/> if the database fails.
/// </summary>
public sealed class Administration : IAsyncDisposable
{
    private readonly Actor actor = new($"{Environment.UserName} at the command line", Environment.MachineName);
    private readonly ServiceProvider services;

    private Administration(ServerSettings settings)
    {
        var list = new ServiceCollection();
        list.AddSingleton(settings).AddSingleton(TimeProvider.System).AddSingleton<Database>().AddAccounts();
        services = list.BuildServiceProvider();
    }

    private TokenStore Tokens => services.GetRequiredService<TokenStore>();

    private UserStore Users => services.GetRequiredService<UserStore>();

    /// <param name="settings">Only the data folder and the database count.</param>
    /// <param name="create">Whether a data folder that has no database gets one.</param>
    /// <param name="cancel">Stops the wait.</param>
    /// <exception cref="ServerStartException">The database cannot be used.</exception>
    public static async Task<Administration> OpenAsync(ServerSettings settings, bool create, CancellationToken cancel)
    {
        if (settings.Database.Length == 0
            && (string.IsNullOrWhiteSpace(settings.Data) || !(create || File.Exists(SqliteEngine.PathIn(settings.Data)))))
        {
            throw new ServerStartException($"there is no database in '{settings.Data}'; give the server's --data or --database");
        }

        var self = new Administration(settings);
        try
        {
            await self.services.GetRequiredService<Database>().OpenAsync(cancel, besideServer: true);
            return self;
        }
        catch
        {
            await self.DisposeAsync();
            throw;
        }
    }

    /// <summary>Returns the token, which cannot be had again.</summary>
    public async Task<string> CreateTokenAsync(
        string name, Role role, IReadOnlyList<string> channels, DateTimeOffset? expiresAt, CancellationToken cancel) =>
        (await Explained(Tokens.CreateAsync(name, role, channels, expiresAt, actor, cancel))).Token;

    public Task<IReadOnlyList<TokenView>> ListTokensAsync(CancellationToken cancel) => Explained(Tokens.ListAsync(cancel));

    public Task RevokeTokenAsync(string nameOrId, CancellationToken cancel) =>
        Explained(Tokens.RevokeAsync(nameOrId, actor, cancel));

    public Task AddUserAsync(string name, Role role, string password, CancellationToken cancel) =>
        Explained(Users.AddAsync(name, role, password, actor, cancel));

    public Task<IReadOnlyList<UserView>> ListUsersAsync(CancellationToken cancel) => Explained(Users.ListAsync(cancel));

    public Task SetPasswordAsync(string name, string password, CancellationToken cancel) =>
        Explained(Users.SetPasswordAsync(name, password, actor, cancel));

    public Task SetRoleAsync(string name, Role role, CancellationToken cancel) =>
        Explained(Users.SetRoleAsync(name, role, actor, cancel));

    public Task RemoveUserAsync(string name, CancellationToken cancel) => Explained(Users.RemoveAsync(name, actor, cancel));

    public ValueTask DisposeAsync() => services.DisposeAsync();

    private static async Task<T> Explained<T>(Task<T> work)
    {
        await Explained((Task)work);
        return await work;
    }

    private static async Task Explained(Task work)
    {
        try
        {
            await work;
        }
        catch (Refusal refusal)
        {
            throw new AdministrationException(refusal.Message);
        }
        catch (Exception error) when (Database.IsFailure(error))
        {
            throw new IOException($"the database failed: {Database.Describe(error)}", error);
        }
    }
}
