using Framewatch.Settings;

namespace Framewatch.Server.Storage;

/// <summary>
/// The disk under a SQLite database, and a file that keeps some of it in reserve. SQLite writes to its log before it frees
/// anything, so on a disk that is quite full nothing could be deleted.
/// </summary>
internal sealed class DataDisk(string folder)
{
    /// <summary>Deleting a row can take as much room as the row, and a 4K picture of evidence is up to this large.</summary>
    private const long UsualReserveBytes = 32 << 20;

    private readonly DriveInfo drive = new(folder);
    private readonly string database = SqliteEngine.PathIn(folder);
    private readonly string reserve = Path.Combine(folder, "reserve");

    /// <summary>Without the reserve.</summary>
    public long FreeBytes => drive.AvailableFreeSpace;

    public long ReserveBytes => OnSmallDisk(UsualReserveBytes);

    public long ReservedBytes => LengthOf(reserve);

    /// <summary>A write may need the reserve.</summary>
    public bool IsNearlyFull => FreeBytes < ReserveBytes;

    /// <summary>
    /// The log's new pages need their room a second time, in the database. Nothing can be freed until they have it, so the log
    /// must stay well within the reserve. SQLite by itself lets it reach 4 MB, which is too much for a small disk.
    /// </summary>
    public bool IsLogTooLong => LengthOf($"{database}-wal") > ReserveBytes / 2;

    /// <summary>Whether the database can grow to this size, by way of the log, and leave half of the reserve.</summary>
    public bool HasRoomFor(long databaseBytes) => 2 * (databaseBytes - LengthOf(database)) <= FreeBytes + (ReservedBytes / 2);

    /// <summary>These bytes, but no more than a tenth of the disk.</summary>
    public long OnSmallDisk(long bytes) => Math.Min(bytes, drive.TotalSize / 10);

    public void Release() => File.Delete(reserve);

    /// <summary>Takes the reserve, or as much of it as there is room for.</summary>
    public void Reserve()
    {
        var held = ReservedBytes;
        var wanted = Math.Min(ReserveBytes, held + FreeBytes);
        if (wanted <= held)
        {
            return;
        }

        Release();

        // Another program may be writing too, and the file system needs a little for itself.
        while (wanted > 0 && !TryTake(wanted))
        {
            wanted = wanted / 8 * 7;
        }
    }

    private static long LengthOf(string path) => new FileInfo(path) is { Exists: true } file ? file.Length : 0;

    private bool TryTake(long bytes)
    {
        try
        {
            using var file = new FileStream(reserve, new FileStreamOptions
            {
                Mode = FileMode.Create,
                Access = FileAccess.Write,
                PreallocationSize = bytes,
            });
            file.SetLength(bytes);
            PrivateFiles.Ensure(reserve);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
