using Framewatch.Server.Storage;
using Framewatch.Settings;
using Microsoft.Data.Sqlite;

namespace Framewatch.Server;

/// <summary>
/// Backs an installation up, restores it, and moves it into PostgreSQL. Of the settings, only the data folder and the database
/// count. A refusal is an <see cref="AdministrationException"/> or a <see cref="ServerStartException"/>, and a failure of the
/// disk or the database an <see cref="IOException"/>. After any of them the installation is as it was.
/// </summary>
public static class Backups
{
    /// <summary>The database that the settings name, in words and without its password.</summary>
    public static string TitleOf(ServerSettings settings) => settings.Database.Length > 0
        ? PostgresEngine.TitleOf(PostgresEngine.Parse(settings.Database))
        : SqliteEngine.PathIn(settings.Data);

    /// <summary>Works beside running servers. The file gets its name only once it is whole.</summary>
    public static BackupManifest Write(
        ServerSettings settings, string path, bool replace, CancellationToken cancel) => Explained(settings.Database, () =>
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Refuse(!Directory.Exists(folder), $"cannot write '{path}': its folder does not exist");
        if (File.Exists(path))
        {
            Refuse(new FileInfo(path).LinkTarget is not null, $"'{path}' is a link; name the file itself");
            Refuse(!BackupFile.LooksLikeOne(path), $"'{path}' exists and is not a back-up; choose another name");
            Refuse(!replace, $"'{path}' exists; choose another name, or replace it with --force");
        }

        using var source = Tables.Of(settings);
        using var draft = new DraftFolder(folder);
        var now = TimeProvider.System.GetUtcNow();
        long rows;
        using (var copy = new SqliteTables(draft.Path, besideServer: true))
        {
            rows = source.CopyTo(copy, cancel);
        }

        var manifest = BackupFile.Write(draft["backup"], draft[BackupFile.DatabaseName], settings.Data, now, rows, cancel);
        File.Move(draft["backup"], path, replace);
        return manifest;
    });

    /// <summary>Unpacks a back-up in the temporary folder, to learn whether this release could restore it.</summary>
    public static BackupManifest Check(string path, CancellationToken cancel) => Explained("", () =>
    {
        using var backup = BackupFile.Open(path);
        using var draft = Unpack(backup, Path.GetTempPath(), cancel);
        return backup.Manifest;
    });

    /// <summary>Every server must have stopped.</summary>
    /// <returns>Also the folder that now has the files that were replaced, or null if there were none.</returns>
    public static (BackupManifest Manifest, string? KeptIn) Restore(
        ServerSettings settings, string path, bool replace, CancellationToken cancel) => Explained(settings.Database, () =>
    {
        Refuse(string.IsNullOrWhiteSpace(settings.Data), "data is empty; name a folder");
        using var backup = BackupFile.Open(path);
        var data = new DataFolder(settings.Data, TimeProvider.System);
        if (settings.Database.Length > 0)
        {
            using var target = Claim(settings.Database, replace);
            PrivateFiles.CreateFolder(settings.Data);
            using var draft = Unpack(backup, settings.Data, cancel);
            using (var source = new SqliteTables(draft.Path, besideServer: true))
            {
                source.CopyTo(target, cancel);
            }

            data.TakeCertificate(draft);
        }
        else
        {
            using var held = new SqliteEngine(settings.Data, besideServer: false);
            Refuse(!replace && data.HoldsData(), $"{held.Title} holds an installation; replace it with --force");
            using var draft = Unpack(backup, settings.Data, cancel);
            data.TakeDatabase(draft);
            data.TakeCertificate(draft);
        }

        return (backup.Manifest, data.KeptIn);
    });

    /// <summary>Copies the data folder's SQLite database into the settings' PostgreSQL, and marks it as retired.</summary>
    /// <returns>The number of rows.</returns>
    public static long Move(ServerSettings settings, bool replace, CancellationToken cancel) => Explained(settings.Database, () =>
    {
        Refuse(settings.Database.Length == 0, "name the PostgreSQL to move into, with --database or FRAMEWATCH_DATABASE");
        using var source = SqliteTables.Existing(settings.Data, besideServer: false);
        using var target = Claim(settings.Database, replace);
        var rows = source.CopyTo(target, cancel);
        File.WriteAllText(SqliteEngine.MovedMarkIn(settings.Data), $"The installation is now in {target.Title}.\n");
        return rows;
    });

    private static PostgresTables Claim(string connection, bool replace)
    {
        var target = new PostgresTables(connection);
        try
        {
            target.Claim();
            Refuse(
                target.HoldsData() && !replace,
                $"{target.Title} holds an installation; name an empty database, or back it up and replace it with --force");
            return target;
        }
        catch
        {
            target.Dispose();
            throw;
        }
    }

    private static DraftFolder Unpack(BackupFile backup, string parent, CancellationToken cancel)
    {
        var draft = new DraftFolder(parent);
        try
        {
            backup.Unpack(draft.Path, cancel);
            using var tables = new SqliteTables(draft.Path, besideServer: true);
            Refuse(tables.IsNewer, $"the back-up is of a newer Framewatch, {backup.Manifest.Version}; use that release");
            return draft;
        }
        catch
        {
            draft.Dispose();
            throw;
        }
    }

    private static void Refuse(bool wrong, string message)
    {
        if (wrong)
        {
            throw new AdministrationException(message);
        }
    }

    private static T Explained<T>(string connection, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not ServerStartException && Database.IsFailure(error))
        {
            var isPostgres = connection.Length > 0 && error.GetBaseException() is not SqliteException;
            var title = isPostgres ? PostgresEngine.TitleOf(PostgresEngine.Parse(connection)) : "the SQLite database";
            throw new IOException($"{title} failed, and nothing was changed: {Database.Describe(error)}", error);
        }
    }
}
