using Npgsql;

namespace Framewatch.Harness;

public enum Engine
{
    Sqlite,
    Postgres,
}

/// <summary>A data folder and, on PostgreSQL, a database of its own. The first server to open it creates the tables.</summary>
internal sealed class TestDatabase(Engine engine) : IAsyncDisposable
{
    private const string Variable = "FRAMEWATCH_TEST_POSTGRES";

    private readonly TempFolder folder = new();
    private readonly string name = $"framewatch_test_{Guid.NewGuid():N}";

    public string Data => folder.Path;

    /// <summary>The value of <c>--database</c>; empty for SQLite.</summary>
    public string Connection =>
        engine == Engine.Sqlite ? "" : new NpgsqlConnectionStringBuilder(Admin) { Database = name }.ToString();

    private static string Admin => Environment.GetEnvironmentVariable(Variable)
        ?? throw new InvalidOperationException($"Run ./test, or set {Variable} to a connection whose user may create databases.");

    /// <summary>For the commands that work on a database without a server.</summary>
    public Server.ServerSettings Settings() => new() { Data = Data, Database = Connection };

    /// <summary>Cuts a PostgreSQL database off from every server, or lets them in again.</summary>
    public Task SetReachableAsync(bool reachable) => AdministerAsync(
        $"ALTER DATABASE {name} ALLOW_CONNECTIONS {reachable}",
        $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}' AND NOT {reachable}");

    public async ValueTask DisposeAsync()
    {
        folder.Dispose();
        if (engine == Engine.Postgres)
        {
            await AdministerAsync($"DROP DATABASE IF EXISTS {name} WITH (FORCE)");
        }
    }

    private static async Task AdministerAsync(params string[] statements)
    {
        await using var source = NpgsqlDataSource.Create(PostgresEngine.Parse(Admin));
        foreach (var statement in statements)
        {
            await using var command = source.CreateCommand(statement);
            command.CommandTimeout = (int)Wait.Limit.TotalSeconds;
            await command.ExecuteNonQueryAsync();
        }
    }
}
