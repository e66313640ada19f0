using Framewatch.Server.Features;

namespace Framewatch.Server.Web;

internal static class MosaicOutputRoutes
{
    public static void MapMosaicOutput(this IEndpointRouteBuilder api) =>
        api.MapGet("mosaic-output", (MosaicOutput output) => output.View()).Allow(Role.Viewer)
            .WithTags("Layouts and groups").WithSummary("How the mosaic's transport stream stands");
}
