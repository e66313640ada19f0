using System.Net;

namespace Framewatch.Server.Model;

/// <summary>This server's name and listening ports. A port asked for as 0 is known once it is bound.</summary>
internal sealed class ServerIdentity(ServerSettings settings, TimeProvider time)
{
    public static string Version { get; } = typeof(ServerIdentity).Assembly.GetName().Version!.ToString(3);

    public DateTimeOffset StartedAt { get; } = time.GetUtcNow();

    public bool IsListening { get; set; }

    public string Name => settings.Name.Length > 0 ? settings.Name : $"{Environment.MachineName}:{GrpcAddress.Port}";

    public Uri HttpAddress => AddressOf(HttpEndPoint!());

    public Uri GrpcAddress => AddressOf(GrpcEndPoint!());

    /// <summary>Gives the port's address as it is now, before or after it is bound.</summary>
    public Func<IPEndPoint>? HttpEndPoint { private get; set; }

    /// <inheritdoc cref="HttpEndPoint"/>
    public Func<IPEndPoint>? GrpcEndPoint { private get; set; }

    private Uri AddressOf(IPEndPoint bound)
    {
        var any = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any);
        var scheme = settings.UsesTls ? Uri.UriSchemeHttps : Uri.UriSchemeHttp;
        return new Uri($"{scheme}://{(any ? new IPEndPoint(IPAddress.Loopback, bound.Port) : bound)}");
    }
}
