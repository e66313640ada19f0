using System.Data.Common;
using System.Net.Sockets;

namespace Framewatch.Server.Storage;

/// <summary>Access to the database: <see cref="Read"/> for queries, and <see cref="WriteAsync{T}"/> for every change.</summary>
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

    /// <summary>Null on PostgreSQL, and beside a server.</summary>
    public DataDisk? Disk { get; private set; }

    /// <summary>The latest results did not fit on SQLite's disk, and no room has been made since.</summary>
    public bool ResultsLackRoom { get; set; }

    private IDatabaseEngine Engine => engine ?? throw new InvalidOperationException("The database is not open.");

    /// <summary>Whether the database refused or was away, and a later try may work.</summary>
    public static bool IsFailure(Exception? error) =>
        error is not null && (error is DbException or SocketException or TimeoutException || IsFailure(error.InnerException));

    /// <summary>Whether the failure comes from the database's driver, and so cannot be another socket's.</summary>
    public static bool IsReportedFailure(Exception? error) =>
        error is not null && (error is DbException || IsReportedFailure(error.InnerException));

    /// <summary>Whether the data itself was refused (SQLSTATE classes 22 and 23), so that trying again cannot help.</summary>
    public static bool IsRefusedData(Exception error) => error.GetBaseException()
        is Microsoft.Data.Sqlite.SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CONSTRAINT }
        or Npgsql.PostgresException { SqlState: ['2', '2' or '3', ..] };

    public static bool IsFull(Exception error) => error.GetBaseException()
        is Microsoft.Data.Sqlite.SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL };

    /// <summary>The cause of a failure, in one line.</summary>
    public static string Describe(Exception error) => error.InnerException switch
    {
        // One for each host that was tried.
        AggregateException hosts => string.Join("; ", hosts.InnerExceptions.Select(Describe).Distinct()),
        { } inner => Describe(inner),
        null => error.Message.ReplaceLineEndings(" "),
    };

    /// <summary>Connects, and creates or updates the tables.</summary>
    /// <param name="cancel">Stops the wait.</param>
    /// <param name="besideServer">For a command that makes a few changes, whether or not a server has the data folder.</param>
    /// <exception cref="ServerStartException">It cannot be used.</exception>
    public async Task OpenAsync(CancellationToken cancel, bool besideServer = false)
    {
        engine =
            settings.Database.Length > 0 ? new PostgresEngine(settings.Database) : new SqliteEngine(settings.Data, besideServer);
        writer = Shared ? null : new SemaphoreSlim(1);
        Disk = Shared || besideServer ? null : new DataDisk(Path.GetFullPath(settings.Data));
        try
        {
            // A server must be able to start on a full disk, since only then can room be made.
            Disk?.Release();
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
        finally
        {
            Disk?.Reserve();
        }
    }

    /// <summary>A context for queries, which tracks nothing. Dispose it.</summary>
    public FramewatchDb Read()
    {
        var db = Engine.Connect();
        db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        return db;
    }

    /// <summary>
    /// Runs <paramref name="change"/> and saves what it tracked, in one transaction that is durable on return. On a full disk
    /// such changes may use half of the reserve, so that an admin can still sign in and put things right.
    /// </summary>
    public Task<T> WriteAsync<T>(Func<FramewatchDb, Task<T>> change, CancellationToken cancel) => AsOnlyWriterAsync(
        () => Disk is { IsNearlyFull: true } && Disk.ReservedBytes > Disk.ReserveBytes / 2
            ? WithReserveAsync(() => TransactAsync(change, cancel))
            : TransactAsync(change, cancel),
        cancel);

    /// <summary>Writes what channels produce, which would soon eat up the reserve and so gets none of it.</summary>
    public Task<T> WriteResultsAsync<T>(Func<FramewatchDb, Task<T>> change, CancellationToken cancel)
    {
        async Task<T> ChangeWithinRoomAsync(FramewatchDb db)
        {
            var result = await change(db);
            await db.SaveChangesAsync(cancel);
            if (Disk is not null)
            {
                await SqliteEngine.RequireRoomAsync(db, Disk, cancel);
            }

            return result;
        }

        return AsOnlyWriterAsync(
            async () =>
            {
                try
                {
                    var result = await TransactAsync(ChangeWithinRoomAsync, cancel);
                    ResultsLackRoom = false;
                    return result;
                }
                catch (Exception error) when (IsFull(error))
                {
                    ResultsLackRoom = true;
                    throw;
                }
            },
            cancel);
    }

    /// <summary>Deletes rows, with all of the reserve if need be, and gives their room back. Returns how many.</summary>
    public Task<int> DeleteAsync<T>(Func<FramewatchDb, IQueryable<T>> rows, CancellationToken cancel)
    {
        async Task<int> DeleteAndShrinkAsync()
        {
            int? deleted = null;
            try
            {
                deleted = await TransactAsync(db => rows(db).ExecuteDeleteAsync(cancel), cancel);
                return deleted.Value;
            }
            finally
            {
                // A deletion that failed has left its pages in the log too.
                if (deleted != 0 && Engine is SqliteEngine sqlite)
                {
                    await sqlite.ShrinkFilesAsync();
                }
            }
        }

        return AsOnlyWriterAsync(
            () => Disk is { IsNearlyFull: true } ? WithReserveAsync(DeleteAndShrinkAsync) : DeleteAndShrinkAsync(), cancel);
    }

    /// <summary>False while a long read, such as a back-up's, would keep a deletion from freeing any room.</summary>
    public async Task<bool> CanFreeRoomAsync(CancellationToken cancel) =>
        Engine is not SqliteEngine sqlite || !await sqlite.IsLogHeldAsync(cancel);

    /// <summary>Takes back what is missing of the reserve, as far as there is room.</summary>
    public Task KeepReserveAsync(CancellationToken cancel) => Disk is null || Disk.ReservedBytes >= Disk.ReserveBytes
        ? Task.CompletedTask
        : AsOnlyWriterAsync(
            () =>
            {
                Disk.Reserve();
                return Task.FromResult(true);
            },
            cancel);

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

    private async Task<T> AsOnlyWriterAsync<T>(Func<Task<T>> write, CancellationToken cancel)
    {
        await (writer?.WaitAsync(cancel) ?? Task.CompletedTask);
        try
        {
            return await write();
        }
        finally
        {
            writer?.Release();
        }
    }

    /// <summary>Call it as the only writer, so that no commit can take the room meanwhile.</summary>
    private async Task<T> WithReserveAsync<T>(Func<Task<T>> write)
    {
        Disk!.Release();
        try
        {
            return await write();
        }
        finally
        {
            Disk.Reserve();
        }
    }

    private async Task<T> TransactAsync<T>(Func<FramewatchDb, Task<T>> change, CancellationToken cancel)
    {
        await using var db = Engine.Connect();
        await using var transaction = await db.Database.BeginTransactionAsync(cancel);
        var result = await change(db);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        if (Disk is { IsLogTooLong: true } && Engine is SqliteEngine sqlite)
        {
            await sqlite.ShrinkFilesAsync();
        }

        return result;
    }
}
