using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class PreviewRoutes
{
    private const int DefaultWidth = 640;

    public static void MapPreviews(this IEndpointRouteBuilder api) =>
        api.MapGet("channels/{name}/preview.jpg", LatestAsync).Allow(Role.Viewer).Costly()
            .Produces<Stream>(contentType: "image/jpeg")
            .WithTags("Channels").WithSummary("The latest picture");

    private static async Task<FileContentHttpResult> LatestAsync(
        string name, int? width, ChannelDirectory directory, ChannelRegistry registry, PreviewWorkers workers,
        HttpResponse response, CancellationToken cancel)
    {
        var size = new PreviewSize(
            PreviewSize.StepFor(ApiLimits.Within("width", width ?? DefaultWidth, 1, Frames.PictureFormat.MaxSide)));
        if (registry.Find(name) is not { } channel || await channel.JpegAsync(size, workers, cancel) is not { } jpeg)
        {
            await directory.GetAsync(name, cancel);
            throw Refusal.NotFound($"The servers have had no picture of '{name}' since they started.");
        }

        response.Headers.CacheControl = "no-store";
        return TypedResults.File(jpeg, "image/jpeg");
    }
}
