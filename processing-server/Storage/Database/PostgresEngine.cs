using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;

namespace Framewatch.Server.Storage;

/// <summary>A PostgreSQL database, which several servers may share.</summary>
internal sealed class PostgresEngine : IDatabaseEngine
{
    // Three servers then fit in PostgreSQL's default of 100 connections.
    private const int DefaultPoolSize = 25;

    private readonly NpgsqlConnectionStringBuilder parsed;
    private readonly NpgsqlDataSource source;
    private readonly PooledDbContextFactory<PostgresDb> contexts;

    public PostgresEngine(string connection)
    {
        parsed = Parse(connection);
        Title = TitleOf(parsed);
        source = NpgsqlDataSource.Create(parsed);
        contexts = new(new DbContextOptionsBuilder<PostgresDb>().UseNpgsql(source).Options, Database.IdleContexts);
    }

    public string Kind => "postgresql";

    public string Title { get; }

    public static string TitleOf(NpgsqlConnectionStringBuilder connection) =>
        $"the database {connection.Database ?? connection.Username} on {connection.Host}"
        + (connection.Host!.Contains(',') ? "" : $":{connection.Port}");

    /// <summary>Reads <c>Host=...;Database=...</c> or one of <see cref="LibpqConnection"/>'s forms.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        try
        {
            var parsed = LibpqConnection.Read(connection) ?? new NpgsqlConnectionStringBuilder(connection);
            ArgumentException.ThrowIfNullOrEmpty(parsed.Host);
            parsed.ApplicationName ??= "framewatch";
            if (parsed.Host.Contains(','))
            {
                // A server has to write, so a standby is of no use.
                parsed.TargetSessionAttributes ??= "primary";
            }

            if (!parsed.ShouldSerialize("Maximum Pool Size"))
            {
                parsed.MaxPoolSize = DefaultPoolSize;
            }

            // Trying Kerberos first prints a loader error on every machine that lacks its library.
            if (!parsed.ShouldSerialize("GSS Encryption Mode"))
            {
                parsed.GssEncryptionMode = GssEncryptionMode.Disable;
            }

            return parsed;
        }
        catch (Exception error) when (LibpqConnection.IsMalformed(error))
        {
            // The text may hold a password, so neither it nor the parser's message is repeated.
            throw new ServerStartException(
                "database is not a PostgreSQL connection; write 'Host=HOST;Database=NAME;Username=USER;Password=PASSWORD' "
                + "or 'postgres://USER:PASSWORD@HOST/NAME', or leave it out to use SQLite");
        }
    }

    public async Task PrepareAsync(CancellationToken cancel)
    {
        try
        {
            await using var connection = await source.OpenConnectionAsync(cancel);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.InvalidCatalogName)
        {
            // The migrations create the database, if this user may.
        }
        catch (NpgsqlException error) when (error.InnerException is AggregateException hosts
            && hosts.InnerExceptions.Any(host => host is PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName }))
        {
            // Among the failures of several hosts, the migrations would not see that it is missing.
            await CreateDatabaseAsync(cancel);
        }
    }

    public FramewatchDb Connect() => contexts.CreateDbContext();

    public void Dispose() => source.Dispose();

    private async Task CreateDatabaseAsync(CancellationToken cancel)
    {
        var name = (parsed.Database ?? parsed.Username ?? "").Replace("\"", "\"\"", StringComparison.Ordinal);
        await using var maintenance =
            NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder($"{parsed}") { Database = "postgres" });
        await using var create = maintenance.CreateCommand($"CREATE DATABASE \"{name}\"");
        try
        {
            await create.ExecuteNonQueryAsync(cancel);
        }
        catch (PostgresException error)
            when (error.SqlState is PostgresErrorCodes.DuplicateDatabase or PostgresErrorCodes.UniqueViolation)
        {
            // Another server was quicker.
        }
    }
}
