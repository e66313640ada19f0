using Framewatch.Server;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Framewatch.Harness;

/// <summary>A real server in this process, on loopback ports that the system chooses, with a database of its own.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private readonly Action<IServiceCollection> services;
    private ProcessingServer server;

    private TestServer(
        TestDatabase database, ServerSettings settings, Action<IServiceCollection> services, ProcessingServer server)
    {
        (Database, this.services, this.server) = (database, services, server);
        (HttpAddress, GrpcAddress) = (server.HttpAddress, server.GrpcAddress);
        Settings = settings with { HttpPort = HttpAddress.Port, GrpcPort = GrpcAddress.Port };
        Api = new Api(HttpAddress, new() { Fingerprints = server.Fingerprint is { } own ? [own] : [] });
    }

    public TestDatabase Database { get; }

    public ServerSettings Settings { get; }

    public Uri HttpAddress { get; }

    public Uri GrpcAddress { get; }

    public Api Api { get; }

    public string? Fingerprint => server.Fingerprint;

    /// <param name="engine">The database.</param>
    /// <param name="change">Changes the settings.</param>
    /// <param name="services">Adds or replaces services, after the server's own.</param>
    public static async Task<TestServer> StartAsync(
        Engine engine = Engine.Sqlite, Func<ServerSettings, ServerSettings>? change = null,
        Action<IServiceCollection>? services = null)
    {
        var database = new TestDatabase(engine);
        var settings = new ServerSettings
        {
            Data = database.Data,
            Database = database.Connection,
            HttpPort = 0,
            GrpcPort = 0,
            LogLevel = LogLevel.Error,
        };
        settings = change?.Invoke(settings) ?? settings;
        services ??= _ => { };
        return new TestServer(database, settings, services, await ProcessingServer.StartAsync(settings, services, default));
    }

    /// <summary>Starts another server on the same PostgreSQL, and waits until the two hear each other.</summary>
    public async Task<TestServer> JoinedByAsync(string name, Func<ServerSettings, ServerSettings>? change = null)
    {
        var own = new TestDatabase(Engine.Sqlite);
        var settings = Settings with { Name = name, Data = own.Data, HttpPort = 0, GrpcPort = 0 };
        settings = change?.Invoke(settings) ?? settings;
        var other = new TestServer(own, settings, services, await ProcessingServer.StartAsync(settings, services, default));
        await Wait.UntilAsync(() => Get<Peers>().Heard().Count > 0 && other.Get<Peers>().Heard().Count > 0);
        return other;
    }

    /// <summary>One of the running server's services.</summary>
    public T Get<T>()
        where T : notnull => server.Services.GetRequiredService<T>();

    /// <summary>Stops as on Ctrl-C.</summary>
    public ValueTask StopAsync() => server.DisposeAsync();

    /// <summary>Stops, if it is running, and starts again on the same ports and database.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        server = await ProcessingServer.StartAsync(Settings, services, default);
    }

    public async ValueTask DisposeAsync()
    {
        Api.Dispose();
        await StopAsync();
        await Database.DisposeAsync();
    }
}
