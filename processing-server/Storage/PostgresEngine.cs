using System.Web;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;

namespace Framewatch.Server;

/// <summary>A PostgreSQL database, which several servers may share.</summary>
internal sealed class PostgresEngine : IDatabaseEngine
{
    // Three servers then fit in PostgreSQL's default of 100 connections.
    private const int DefaultPoolSize = 25;

    private readonly NpgsqlDataSource source;
    private readonly PooledDbContextFactory<PostgresDb> contexts;

    public PostgresEngine(string connection)
    {
        var parsed = Parse(connection);
        Title = TitleOf(parsed);
        source = NpgsqlDataSource.Create(parsed);
        contexts = new(new DbContextOptionsBuilder<PostgresDb>().UseNpgsql(source).Options, Database.IdleContexts);
    }

    public string Kind => "postgresql";

    public string Title { get; }

    public static string TitleOf(NpgsqlConnectionStringBuilder connection) =>
        $"the database {connection.Database ?? connection.Username} on {connection.Host}:{connection.Port}";

    /// <summary>Reads <c>Host=...;Database=...</c> or <c>postgres://user:password@host/database</c>.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        try
        {
            var parsed = Uri.TryCreate(connection, UriKind.Absolute, out var url) && url.Scheme is "postgres" or "postgresql"
                ? FromUrl(url)
                : new NpgsqlConnectionStringBuilder(connection);
            ArgumentException.ThrowIfNullOrEmpty(parsed.Host);
            parsed.ApplicationName ??= "framewatch";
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
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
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
    }

    public FramewatchDb Connect() => contexts.CreateDbContext();

    public void Dispose() => source.Dispose();

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var parsed = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
        };
        var query = HttpUtility.ParseQueryString(url.Query);
        foreach (var key in query.AllKeys.OfType<string>())
        {
            // libpq writes sslmode=verify-full where Npgsql writes VerifyFull.
            parsed[key] = key == "sslmode" ? query[key]!.Replace("-", "", StringComparison.Ordinal) : query[key];
        }

        return parsed;
    }
}
