using Grpc.Core;

namespace Framewatch.Server.Web;

internal static class ResultStreamFeature
{
    /// <summary>A request is only names; the node link's large messages are not for this service.</summary>
    private const int MaxRequestBytes = 1 << 20;

    public static void AddResultStream(this IServiceCollection services) => services
        .AddSingleton<ResultStreamService>()
        .AddGrpc()
        .AddServiceOptions<ResultStreamService>(options => options.MaxReceiveMessageSize = MaxRequestBytes);

    public static void MapResultStream(this WebApplication app) => app.MapGrpcService<ResultStreamService>().Allow(Role.Viewer);
}
