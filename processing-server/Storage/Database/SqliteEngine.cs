using Framewatch.Settings;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Framewatch.Server.Storage;

/// <summary>One file in the data folder, for one server.</summary>
internal sealed class SqliteEngine : IDatabaseEngine
{
    private readonly FileStream? folderLock;
    private readonly string connectionString;
    private readonly PooledDbContextFactory<SqliteDb> contexts;

    public SqliteEngine(string folder, bool besideServer)
    {
        folder = Path.GetFullPath(folder);
        Title = PathIn(folder);
        if (File.Exists(MovedMarkIn(folder)))
        {
            // A back-up job or a revocation that still names only the folder must not work on the old file unnoticed.
            throw new ServerStartException(
                $"this installation was moved to PostgreSQL; give its --database, or delete {MovedMarkIn(folder)} to go back");
        }

        try
        {
            // The file holds the cookies' keys and the webhooks' secrets. SQLite gives its log the same rights.
            PrivateFiles.CreateFolder(folder);
            PrivateFiles.Ensure(Title);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ServerStartException($"cannot use the data folder {folder}: {error.Message}", error);
        }

        folderLock = besideServer ? null : Lock(folder);
        connectionString = new SqliteConnectionStringBuilder { DataSource = Title, ForeignKeys = true }.ToString();
        contexts = new(new DbContextOptionsBuilder<SqliteDb>().UseSqlite(connectionString).Options, Database.IdleContexts);
    }

    public string Kind => "sqlite";

    public string Title { get; }

    public static string PathIn(string folder) => Path.Combine(folder, "framewatch.db");

    public static string MovedMarkIn(string folder) => Path.Combine(folder, "moved-to-postgresql");

    public async Task PrepareAsync(CancellationToken cancel)
    {
        // The write-ahead log lets queries run beside the writer. A server killed while it migrated leaves EF's lock
        // behind; the folder's lock proves that it is stale.
        await using var db = Connect();
        await db.Database.ExecuteSqlRawAsync("PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL", cancel);
        if (folderLock is not null)
        {
            await db.Database.ExecuteSqlRawAsync("DROP TABLE IF EXISTS __EFMigrationsLock", cancel);
        }
    }

    /// <summary>Fails as SQLite would on a full disk, if the open transaction would leave no way to make room.</summary>
    public static async Task RequireRoomAsync(FramewatchDb db, DataDisk disk, CancellationToken cancel)
    {
        var bytes = await db.Database.SqlQueryRaw<long>("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
            .ToListAsync(cancel);
        if (!disk.HasRoomFor(bytes[0]))
        {
            throw new SqliteException("The database's disk is full.", SQLitePCL.raw.SQLITE_FULL);
        }
    }

    /// <summary>Moves the log into the database, and cuts both files to size. Only then does a deletion free any room.</summary>
    public async Task ShrinkFilesAsync()
    {
        try
        {
            await using var db = Connect();
            await db.Database.ExecuteSqlRawAsync("PRAGMA wal_checkpoint(TRUNCATE)");
        }
        catch (SqliteException)
        {
            // Most likely there is no room yet. What was committed is safe in the log, and the next write tries again.
        }
    }

    /// <summary>Whether a long read, such as a back-up's, keeps the log from being moved into the database.</summary>
    public async Task<bool> IsLogHeldAsync(CancellationToken cancel)
    {
        try
        {
            await using var connection = new SqliteConnection(connectionString);
            await connection.OpenAsync(cancel);
            await using var command = new SqliteCommand("PRAGMA wal_checkpoint(PASSIVE)", connection);
            await using var answer = await command.ExecuteReaderAsync(cancel);

            // The columns are a busy flag, the pages in the log, and those of them that were moved.
            return await answer.ReadAsync(cancel) && answer.GetInt64(2) < answer.GetInt64(1);
        }
        catch (SqliteException)
        {
            // There is no room to move it into, which only a deletion can change.
            return false;
        }
    }

    public FramewatchDb Connect() => contexts.CreateDbContext();

    public void Dispose()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
        folderLock?.Dispose();
    }

    private static FileStream Lock(string folder)
    {
        var path = Path.Combine(folder, "server.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ServerStartException(
                error is IOException && File.Exists(path)
                    ? $"another server is using the data folder {folder}; stop it, or choose another folder with --data"
                    : $"cannot use the data folder {folder}: {error.Message}",
                error);
        }
    }
}
