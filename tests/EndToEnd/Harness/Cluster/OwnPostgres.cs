using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace Framewatch.Harness;

/// <summary>A PostgreSQL on loopback that belongs to one test, which may kill it. It syncs its log as a real one does.</summary>
internal sealed class OwnPostgres : IAsyncDisposable
{
    // Not in $TMPDIR, which the user 'nobody' may be unable to reach.
    private readonly string folder = $"/tmp/framewatch-postgres.{Guid.NewGuid():N}";
    private readonly string password = $"{Guid.NewGuid():N}";
    private readonly int port = FreePort();
    private ChildProcess? server;

    public string Connection => $"Host=127.0.0.1;Port={port};Username=framewatch;Password={password};Database=postgres";

    public int ProcessId => server!.Id;

    public static async Task<OwnPostgres> CreateAsync()
    {
        var postgres = new OwnPostgres();
        Directory.CreateDirectory(postgres.folder);
        await File.WriteAllTextAsync($"{postgres.folder}/password", postgres.password);
        if (Environment.IsPrivilegedProcess)
        {
            await using var chown = new ChildProcess("chown", ["-R", "nobody", postgres.folder]);
            (await chown.FinishAsync()).Expect(0);
        }

        await using var initdb = postgres.Run(
            "initdb", "-U", "framewatch", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C", "--no-sync");
        (await initdb.FinishAsync()).Expect(0);
        await postgres.StartAsync();
        return postgres;
    }

    /// <summary>After a kill, it first recovers from its log. It refuses to start while any of its old processes lives.</summary>
    public Task StartAsync() => Wait.ForAsync(
        async () =>
        {
            if (server is not { HasExited: false })
            {
                server = Run("postgres", "-p", $"{port}", "-h", "127.0.0.1", "-k", "");
            }

            try
            {
                await using var connection = new NpgsqlConnection($"{PostgresEngine.Parse(Connection)};Pooling=false");
                await connection.OpenAsync();
                return "";
            }
            catch (NpgsqlException error)
            {
                return $"{error.Message} {server.Errors}";
            }
        },
        problem => problem == "");

    /// <summary>As <c>kill -9</c>, of all its processes.</summary>
    public Task KillAsync() => server?.KillAsync() ?? Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        // SIGQUIT lets it give its shared memory back.
        server?.Signal(3);
        await (server?.FinishAsync() ?? Task.CompletedTask);
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>Below those that the kernel hands out, so that no connection takes it while the server is down.</summary>
    private static int FreePort()
    {
        for (var port = 30_000 + (Environment.ProcessId % 2000); ; port++)
        {
            try
            {
                using var trial = new TcpListener(IPAddress.Loopback, port);
                trial.Start();
                return port;
            }
            catch (SocketException) when (port < 32_700)
            {
                // The next may be free.
            }
        }
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private ChildProcess Run(string program, params string[] arguments)
    {
        var debian = Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql") : [];
        var path = debian.Order().Select(version => $"{version}/bin/{program}").LastOrDefault(File.Exists) ?? program;
        string[] user = Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups"] : [];
        return new ChildProcess("env", ["-C", folder, .. user, path, "-D", "data", .. arguments]);
    }
}
