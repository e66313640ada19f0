using System.CommandLine;
using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.Cli;

/// <summary>The flags that say where a server keeps its data.</summary>
internal sealed class StoreFlags
{
    private readonly Option<string> config =
        new("--config") { Description = "The server's settings, in YAML", HelpName = "FILE", Recursive = true };

    private readonly Option<string> data = new("--data")
    {
        Description = $"The data folder [default: {new ServerSettings().Data}]",
        HelpName = "DIR",
        Recursive = true,
    };

    private readonly Option<string> database = new("--database")
    {
        Description = "A PostgreSQL connection string or URL [default: SQLite in the data folder]",
        HelpName = "CONNECTION",
        Recursive = true,
    };

    public void AddTo(Command command)
    {
        command.Add(config);
        command.Add(data);
        command.Add(database);
    }

    /// <summary>The settings from the file, the variables and these flags.</summary>
    public ServerSettings Read(ParseResult call)
    {
        var file = ServerSettingsFile.Read(call.GetValue(config), YamlSettings.ProcessVariables());
        return file with { Data = call.GetValue(data) ?? file.Data, Database = call.GetValue(database) ?? file.Database };
    }

    /// <summary>Opens the database, whether or not a server is using it.</summary>
    public async Task AdministerAsync(
        ParseResult call, Func<Administration, Task> work, CancellationToken cancel, bool create = false)
    {
        var settings = Read(call);
        var isNew = settings.Database.Length == 0 && !Directory.Exists(settings.Data);
        await using var administration = await Administration.OpenAsync(settings, create, cancel);
        if (isNew)
        {
            await Console.Error.WriteLineAsync(
                $"framewatch: made a new installation in {Terminal.Plain(Path.GetFullPath(settings.Data))}");
        }

        await work(administration);
    }
}
