using System.Data.Common;
using System.Net.Sockets;

namespace Framewatch.Server;

/// <summary>The way to the database: <see cref="Read"/> for queries, and <see cref="WriteAsync{T}"/> for every change.</summary>
internal sealed class Database(ServerSettings settings) : IDisposable
{
    /// <summary>Contexts that are kept for reuse, since making one costs more than most queries.</summary>
    public const int IdleContexts = 16;

    private IDatabaseEngine? engine;

    // SQLite takes one writer at a time. Waiting here holds no thread, and is fair.
    private SemaphoreSlim? writer;

    /// <summary><c>sqlite</c> or <c>postgresql</c>.</summary>
    public string Kind => Engine.Kind;

    /// <summary>Whether other servers may be using it too.</summary>
    public bool Shared => Engine is PostgresEngine;

    private IDatabaseEngine Engine => engine ?? throw new InvalidOperationException("The database is not open.");

    /// <summary>Whether the database refused or was away, and a later try may work.</summary>
    public static bool IsFailure(Exception? error) =>
        error is not null && (error is DbException or SocketException or TimeoutException || IsFailure(error.InnerException));

    /// <summary>Whether the data itself was refused, so that trying again cannot help.</summary>
    public static bool IsRefusedData(Exception error) => error.GetBaseException()
        is Microsoft.Data.Sqlite.SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CONSTRAINT }
        or Npgsql.PostgresException { SqlState: ['2', '2' or '3', ..] };

    /// <summary>The cause of a failure, in one line.</summary>
    public static string Describe(Exception error) => error.GetBaseException().Message.ReplaceLineEndings(" ");

    /// <summary>Connects, and creates or updates the tables.</summary>
    /// <param name="cancel">Stops the wait.</param>
    /// <param name="besideServer">For a command that makes a few changes, whether or not a server has the data folder.</param>
    /// <exception cref="ServerStartException">It cannot be used.</exception>
    public async Task OpenAsync(CancellationToken cancel, bool besideServer = false)
    {
        engine =
            settings.Database.Length > 0 ? new PostgresEngine(settings.Database) : new SqliteEngine(settings.Data, besideServer);
        writer = Shared ? null : new SemaphoreSlim(1);
        try
        {
            await engine.PrepareAsync(cancel);
            await using var db = engine.Connect();
            var known = db.Database.GetMigrations().ToList();
            var applied = (await db.Database.GetAppliedMigrationsAsync(cancel)).ToList();
            if (applied.Except(known).Any())
            {
                throw new ServerStartException($"{engine.Title} was written by a newer Framewatch; upgrade this server");
            }

            if (applied.Count < known.Count)
            {
                await db.Database.MigrateAsync(cancel);
            }
        }
        catch (Exception error) when (error is not ServerStartException && IsFailure(error))
        {
            throw new ServerStartException($"cannot open {engine.Title}: {Describe(error)}", error) { RigFailed = Shared };
        }
    }

    /// <summary>A context for queries, which tracks nothing. Dispose it.</summary>
    public FramewatchDb Read()
    {
        var db = Engine.Connect();
        db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        return db;
    }

    /// <summary>Runs <paramref name="change"/> and saves what it tracked, in one transaction that is durable on return.</summary>
    public async Task<T> WriteAsync<T>(Func<FramewatchDb, Task<T>> change, CancellationToken cancel)
    {
        await (writer?.WaitAsync(cancel) ?? Task.CompletedTask);
        try
        {
            await using var db = Engine.Connect();
            await using var transaction = await db.Database.BeginTransactionAsync(cancel);
            var result = await change(db);
            await db.SaveChangesAsync(cancel);
            await transaction.CommitAsync(cancel);
            return result;
        }
        finally
        {
            writer?.Release();
        }
    }

    /// <inheritdoc cref="WriteAsync{T}"/>
    public Task WriteAsync(Func<FramewatchDb, Task> change, CancellationToken cancel) => WriteAsync(
        async db =>
        {
            await change(db);
            return true;
        },
        cancel);

    public void Dispose()
    {
        engine?.Dispose();
        writer?.Dispose();
    }
}

/// <summary>What differs between SQLite and PostgreSQL.</summary>
internal interface IDatabaseEngine : IDisposable
{
    string Kind { get; }

    /// <summary>Names the database in messages, with no secret.</summary>
    string Title { get; }

    /// <summary>Runs once, before the migrations.</summary>
    Task PrepareAsync(CancellationToken cancel);

    FramewatchDb Connect();
}

internal static class StorageFeature
{
    public static void AddStorage(this IServiceCollection services)
    {
        services.AddSingleton<Database>().AddSingleton<DatabaseHealth>().AddSingleton<PatientWriter>().AddSingleton<MetricSets>();
        services.AddHealthChecks().AddCheck<DatabaseHealth>("database", timeout: TimeSpan.FromSeconds(3));
    }
}
