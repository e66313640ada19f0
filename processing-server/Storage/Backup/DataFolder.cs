using Framewatch.Settings;
using Microsoft.Data.Sqlite;

namespace Framewatch.Server.Storage;

/// <summary>A data folder that is being restored. What a back-up's files displace is moved aside, and never deleted.</summary>
internal sealed class DataFolder(string path, TimeProvider time)
{
    /// <summary>Null until something has been moved aside.</summary>
    public string? KeptIn { get; private set; }

    /// <summary>A database that cannot be read counts as holding data, since some of it may yet be saved.</summary>
    public bool HoldsData()
    {
        try
        {
            using var tables = new SqliteTables(path, besideServer: true);
            return tables.IsNewer || tables.HoldsData();
        }
        catch (SqliteException)
        {
            return true;
        }
    }

    public void TakeDatabase(DraftFolder draft)
    {
        // SQLite would apply a log that was left behind to the new file.
        foreach (var suffix in (string[])["", "-wal", "-shm", "-journal"])
        {
            if (new FileInfo(SqliteEngine.PathIn(path) + suffix) is { Exists: true, Length: > 0 } old)
            {
                old.MoveTo(Aside(old.Name));
            }
        }

        File.Move(draft[BackupFile.DatabaseName], SqliteEngine.PathIn(path), overwrite: true);
    }

    public void TakeCertificate(DraftFolder draft)
    {
        var (given, own) = (draft[BackupFile.CertificateFolder], Path.Combine(path, BackupFile.CertificateFolder));
        if (!Directory.Exists(given))
        {
            return;
        }

        if (Directory.Exists(own))
        {
            Directory.Move(own, Aside(BackupFile.CertificateFolder));
        }

        Directory.Move(given, own);
    }

    private string Aside(string name)
    {
        KeptIn ??= Path.GetFullPath(Path.Combine(path, $"before-restore-{time.GetUtcNow():yyyyMMdd-HHmmss-fff}"));
        PrivateFiles.CreateFolder(KeptIn);
        return Path.Combine(KeptIn, name);
    }
}
