using System.CommandLine;
using Framewatch.Server;

namespace Framewatch.Cli;

internal static class BackupCommands
{
    public static Command Backup()
    {
        var file = new Argument<string>("FILE") { Description = "The ZIP file to write, or a folder to write a dated one in" };
        var force = Force("Replace an earlier back-up of that name");
        var command =
            new Command("backup", "Write the database and the certificate to one file, while servers run") { file, force };
        return WithAction(command, (call, settings, cancel) =>
        {
            var path = RequireFileName(call.GetRequiredValue(file));
            if (!Path.Exists(path) && !Path.HasExtension(path))
            {
                throw new CommandException($"there is no folder '{path}'; make it, or name a file such as framewatch.zip");
            }

            path = Directory.Exists(path) ? Path.Combine(path, $"framewatch-{DateTime.UtcNow:yyyyMMdd-HHmmss}.zip") : path;
            var manifest = Backups.Write(settings, path, call.GetValue(force), cancel);
            return $"Wrote {path}: {Contents(manifest)}, in {new FileInfo(path).Length / 1e6:0.0} MB, "
                + $"from {Backups.TitleOf(settings)}.";
        });
    }

    public static Command Restore()
    {
        var file = new Argument<string>("FILE") { Description = "A file from 'framewatch backup', of either database" };
        var force = Force("Replace the installation that is there");
        var check = new Option<bool>("--check") { Description = "Only check that the file is whole and can be restored" };
        var command = new Command("restore", "Put a back-up in place, with every server stopped") { file, force, check };
        return WithAction(command, (call, settings, cancel) =>
        {
            var path = RequireFileName(call.GetRequiredValue(file));
            if (call.GetValue(check))
            {
                return $"{path} is whole: {Describe(Backups.Check(path, cancel))}.";
            }

            var (manifest, keptIn) = Backups.Restore(settings, path, call.GetValue(force), cancel);
            return $"Restored {Describe(manifest)}." + (keptIn is null ? "" : $"\nThe files that it replaced are in {keptIn}.");
        });
    }

    public static Command Move()
    {
        var force = Force("Replace the installation that PostgreSQL holds");
        var command = new Command("move", "Copy the SQLite database in --data into the PostgreSQL in --database") { force };
        return WithAction(command, (call, settings, cancel) =>
            $"Copied {Backups.Move(settings, call.GetValue(force), cancel):N0} rows. Start the server with this --database from "
            + $"now on, and keep {settings.Data} as its data folder.\nThe SQLite file there is unchanged, and no longer needed.");
    }

    private static Option<bool> Force(string description) => new("--force") { Description = description };

    private static string RequireFileName(string path) =>
        path is "" or "-" ? throw new CommandException("name a file; a back-up cannot go through a pipe") : path;

    private static string Contents(BackupManifest manifest) =>
        $"{manifest.Rows:N0} rows and {(manifest.Sha256.Count > 1 ? "the" : "no")} certificate";

    private static string Describe(BackupManifest manifest) =>
        $"{Contents(manifest)}, as of {manifest.MadeAt.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC, from Framewatch {manifest.Version}";

    private static Command WithAction(Command command, Func<ParseResult, ServerSettings, CancellationToken, string> work)
    {
        var store = new StoreFlags();
        store.AddTo(command);
        command.SetAction((call, cancel) =>
            Task.Run(() => Console.WriteLine(Terminal.Plain(work(call, store.Read(call), cancel))), cancel));
        return command;
    }
}
