using Framewatch.Server;

namespace Framewatch.Cli;

/// <summary>Checks of where a server would store. They create nothing.</summary>
internal static class StorageChecks
{
    private const long LeastFreeBytes = 1_000_000_000;

    public static Finding Folder(ServerSettings settings)
    {
        const string Check = "data_folder";
        var path = Path.GetFullPath(settings.Data);
        var nearest = path;
        while (!Path.Exists(nearest))
        {
            nearest = Path.GetDirectoryName(nearest)!;
        }

        if (!Directory.Exists(nearest) || !DiskFile.Allows(nearest, FileAccess.ReadWrite))
        {
            return new(
                Check, CheckStatus.Failed,
                Directory.Exists(nearest) ? $"{Environment.UserName} may not write in {nearest}" : $"{nearest} is not a folder",
                "Run this as the server's user, or give a folder that this user owns with --data.");
        }

        var disk = new DriveInfo(nearest);
        var found = $"{path}, with {disk.AvailableFreeSpace / 1e9:0.0} GB free";
        return disk.DriveType == DriveType.Network && settings.Database.Length == 0
            ? new(Check, CheckStatus.Warning,
                $"{found}, is on a network file system ({disk.DriveFormat}), where SQLite is not safe",
                "Give a folder on a local disk with --data, or use PostgreSQL with --database.")
            : disk.AvailableFreeSpace < LeastFreeBytes
                ? new(Check, CheckStatus.Warning, $"{found}, will soon be full",
                    "Free some space, or lower the sizes under 'retention'.")
            : new(Check, CheckStatus.Ok, found);
    }

    public static IEnumerable<Finding> Database(ServerSettings settings)
    {
        const string Check = "database";
        DatabaseProbe found;
        try
        {
            found = DatabaseProbe.Run(settings);
        }
        catch (ServerStartException error)
        {
            return [new(Check, CheckStatus.Failed, error.Message,
                "Give the server's own --config, --data or --database, as its user.")];
        }

        var (status, detail, remedy) = found.State switch
        {
            DatabaseState.Current => (CheckStatus.Ok, " is up to date", null),
            DatabaseState.Empty => (CheckStatus.Ok, " will be set up when a server starts", null),
            DatabaseState.Older => (CheckStatus.Warning, " is of an earlier release, and will be upgraded when a server starts",
                "Run 'framewatch backup' first, since the earlier release cannot open it afterwards."),
            DatabaseState.Newer => (CheckStatus.Failed, " was written by a newer Framewatch",
                "Upgrade Framewatch here, or restore a back-up of this release."),
            DatabaseState.Missing => (CheckStatus.Failed, " does not exist, and this user may not create it",
                "Run 'sudo -u postgres createdb --owner USER NAME' on its machine."),
            DatabaseState.ReadOnly => (CheckStatus.Failed, " does not let this user make tables",
                "Name the primary server and not a standby, and run 'ALTER DATABASE NAME OWNER TO USER' there."),
            _ => (CheckStatus.Failed, $" cannot be read: {found.Problem}", settings.Database.Length > 0
                ? "Check that PostgreSQL runs, its listen_addresses and pg_hba.conf, and the host, port and password."
                : "Put a back-up in its place with 'framewatch restore --force', which keeps this file."),
        };
        var finding = new Finding(Check, status, found.Title + detail, remedy);
        return found.ClockAhead is { } ahead ? [finding, ClockChecks.Against("the database", ahead)] : [finding];
    }
}
