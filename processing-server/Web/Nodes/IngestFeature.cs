using Framewatch.Protos;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

internal static class IngestFeature
{
    // Only a node sends much; every other gRPC request is a few names.
    private const int MaxOtherMessageBytes = 64 << 10;

    public static void AddIngest(this IServiceCollection services)
    {
        services.AddGrpc(options => options.MaxReceiveMessageSize = MaxOtherMessageBytes)
            .AddServiceOptions<IngestService>(options => options.MaxReceiveMessageSize = LinkLimits.MaxMessageBytes);
        services.PostConfigure<Grpc.AspNetCore.Server.GrpcServiceOptions>(options =>
        {
            // Frames come packed already, and a small gzip message could unpack to anything.
            options.CompressionProviders.Clear();

            // The routes that would answer for unknown methods have no role of their own.
            options.IgnoreUnknownServices = true;
        });
        services.AddGrpcReflection().AddGrpcHealthChecks();
        services.AddSingleton<RefusedNodes>();
    }

    public static void MapIngest(this WebApplication app)
    {
        app.MapGrpcService<IngestService>().Allow(Role.Node);
        app.MapGrpcReflectionService().Allow(Role.Viewer);
        app.MapGrpcHealthChecksService().AllowAnybody().RequireRateLimiting(ApiLimits.OpenStreamsPolicy);
    }
}
