using Framewatch.Prediction;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

/// <summary>The answers of <c>framewatch predict</c>, for the page and for scripts.</summary>
internal static class PredictionRoutes
{
    public static void MapPrediction(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("").WithTags("Prediction").Allow(read: Role.Viewer, change: Role.Engineer)
            .AddEndpointFilter(RefuseWrongValuesAsync);
        routes.MapGet("prediction/bitrate", BitrateAsync).WithSummary("The bit rate for each quality, from one measured point");
        routes.MapGet("prediction/loss", Loss).Costly().WithSummary("The share of pictures that can be decoded at a loss rate");
        routes.MapCurveSets();
        routes.MapDecodable();
    }

    private static async Task<BitratePrediction> BitrateAsync(
        double ssim, double at, string? target, string? curves, DocumentStore store, CancellationToken cancel) =>
        BitratePrediction.Make(
            await CurveSetRoutes.GetAsync(curves, store, cancel),
            new RatePoint(at, ssim),
            BitratePrediction.ParseTargets(target ?? BitratePrediction.UsualTargets));

    private static LossPrediction Loss(string gop, string packets, double loss, bool? closed, double? burst, double? initial) =>
        LossPrediction.Make(new LossQuestion(Gop.Parse(gop, closed ?? false), PicturePackets.Parse(packets), loss)
        {
            Burst = burst ?? LossQuestion.UsualBurst,
            InitialQuality = initial,
        });

    private static async ValueTask<object?> RefuseWrongValuesAsync(
        EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        try
        {
            return await next(call);
        }
        catch (PredictionException error)
        {
            throw Refusal.BadRequest($"{char.ToUpperInvariant(error.Message[0])}{error.Message[1..]}.");
        }
    }
}
