using System.Net.Sockets;
using Framewatch.Server.Cluster;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Server.Web;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;

namespace Framewatch.Server;

/// <summary>A running server. Disposing it stores what has been analysed, and stops it.</summary>
public sealed class ProcessingServer : IAsyncDisposable
{
    private readonly WebApplication app;
    private int disposed;

    private ProcessingServer(WebApplication app) => this.app = app;

    /// <summary>Where the page and the API are.</summary>
    public Uri HttpAddress => Services.GetRequiredService<ServerIdentity>().HttpAddress;

    /// <summary>Where nodes connect.</summary>
    public Uri GrpcAddress => Services.GetRequiredService<ServerIdentity>().GrpcAddress;

    /// <summary>Of the TLS certificate in use; null without TLS.</summary>
    public string? Fingerprint => Services.GetRequiredService<ServerCertificate>().Fingerprint;

    internal IServiceProvider Services => app.Services;

    /// <summary>Opens the database, brings it up to date, and listens.</summary>
    /// <exception cref="ServerStartException">A setting is wrong, or a folder, port or database cannot be used.</exception>
    public static Task<ProcessingServer> StartAsync(ServerSettings settings, CancellationToken cancel = default) =>
        StartAsync(settings, _ => { }, cancel);

    /// <summary>
    /// A token for a client in this same process. It is stored nowhere, and does not make the server ask for sign-in.
    /// </summary>
    public string CreateProcessToken(string name, Role role) =>
        Services.GetRequiredService<Credentials>().AddProcessToken(name, role);

    /// <summary>Completes on Ctrl-C or SIGTERM, once the server has stopped.</summary>
    public Task WaitForShutdownAsync(CancellationToken cancel = default) => app.WaitForShutdownAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
        {
            await app.StopAsync();
            await app.DisposeAsync();
        }
    }

    internal static async Task<ProcessingServer> StartAsync(
        ServerSettings settings, Action<IServiceCollection> replace, CancellationToken cancel)
    {
        if (settings.Problems() is [_, ..] problems)
        {
            throw new ServerStartException(string.Join(". ", problems));
        }

        // SQLite's calls and the picture encoders block their threads. The runtime adds threads only slowly past its
        // minimum of one for each core, and the channels' loops would wait meanwhile.
        ThreadPool.GetMinThreads(out var workers, out var completions);
        var blocked = ApiLimits.RequestClasses.Sum(kind => kind.Working);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + blocked), completions);

        var app = Build(settings, replace);
        try
        {
            await Task.WhenAll(Task.Run(LoadFFmpeg, cancel), app.Services.GetRequiredService<Database>().OpenAsync(cancel));
            await app.PrepareAccessAsync(settings, cancel);
            app.Services.GetRequiredService<ServerCertificate>().Open();
            await app.Services.GetRequiredService<AdvertisedAddress>().OpenAsync(cancel);
            app.MapFeatures();
            await ListenAsync(app, settings, cancel);
            return new ProcessingServer(app);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private static WebApplication Build(ServerSettings settings, Action<IServiceCollection> replace)
    {
        // The empty builder reads no appsettings.json and no ASPNETCORE_ variables: the settings are the only input.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(ProcessingServer).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        var identity = new ServerIdentity(settings, TimeProvider.System);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(new Ports(settings, identity).Listen)
            .UseSockets(sockets => sockets.WaitForDataBeforeAllocatingBuffer = false);
        builder.Services.AddSingleton<IMemoryPoolFactory<byte>, LargeBlockPool>();
        ConfigureLog(builder.Logging, settings.LogLevel, identity);
        builder.Services.AddSingleton(settings).AddSingleton(identity).AddSingleton(TimeProvider.System).AddFeatures(settings);
        replace(builder.Services);
        return builder.Build();
    }

    private static void LoadFFmpeg()
    {
        try
        {
            Media.FFmpegLibrary.Load();
        }
        catch (Media.MediaException error)
        {
            throw new ServerStartException(error.Message, error) { RigFailed = true };
        }
    }

    private static void ConfigureLog(ILoggingBuilder log, LogLevel level, ServerIdentity identity)
    {
        log.SetMinimumLevel(level)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddSimpleConsole(format =>
            {
                format.SingleLine = true;
                format.UseUtcTimestamp = true;
                format.TimestampFormat = "yyyy-MM-ddTHH:mm:ssZ ";
            });

        // These would quote queries, headers and the provider's answers, or warn of what the audit log and the manual cover.
        string[] silenced =
        [
            "Microsoft.AspNetCore.Hosting.Diagnostics", "Microsoft.AspNetCore.Server.Kestrel.BadRequests",
            "Microsoft.AspNetCore.Authentication", "Microsoft.AspNetCore.Antiforgery",
            "Microsoft.AspNetCore.DataProtection.KeyManagement",
        ];
        Array.ForEach(silenced, category => log.AddFilter(category, LogLevel.Critical));
        if (level > LogLevel.Debug)
        {
            // Failures of the database, of a start, of a peer and of a node's stream are reported in one line where they are met.
            log.AddFilter((category, entry) => entry >= level && category switch
            {
                "Microsoft.Extensions.Hosting.Internal.Host" => identity.IsListening,
                _ when category == typeof(PeerService).FullName => false,
                not null when category.StartsWith("Framewatch", StringComparison.Ordinal) => true,
                not null when category.StartsWith("Microsoft.EntityFrameworkCore", StringComparison.Ordinal) => false,
                not null when category.StartsWith("Orleans", StringComparison.Ordinal) => false,
                "Microsoft.Extensions.Diagnostics.HealthChecks.DefaultHealthCheckService" => false,
                "Grpc.AspNetCore.Server.ServerCallHandler" or "Polly" => false,
                _ => entry >= LogLevel.Warning,
            });
        }
    }

    private static async Task ListenAsync(WebApplication app, ServerSettings settings, CancellationToken cancel)
    {
        try
        {
            await app.StartAsync(cancel);
            app.Services.GetRequiredService<ServerIdentity>().IsListening = true;
        }
        catch (IOException error) when (error.InnerException is AddressInUseException)
        {
            throw new ServerStartException(
                $"{error.Message.TrimEnd('.')}; stop what uses it, or choose another with --http-port or --grpc-port", error);
        }
        catch (SocketException error)
        {
            throw new ServerStartException(
                $"cannot listen on {settings.Listen}, ports {settings.HttpPort} and {settings.GrpcPort}: {error.Message}", error);
        }
    }
}
