using Framewatch.Server.Model;

namespace Framewatch.Server.Web;

internal static class CatalogRoutes
{
    public static void MapCatalog(this IEndpointRouteBuilder api) =>
        api.MapGet("catalog", Describe).Allow(Role.Viewer).WithTags("Catalogue")
            .WithSummary("The metrics and the kinds of alarm");

    private static Catalog Describe(ServerIdentity identity) => new(
        ServerIdentity.Version,
        identity.GrpcAddress.Port,
        [.. Metrics.All.Select(one => new MetricView(one.Name, one.Title, one.Help, one.Unit, one.Min, one.Max, one.Labels))],
        [
            .. AlarmKinds.All.Select(kind =>
                new KindView(
                    kind.Name, kind.Title, kind.Help, kind.Unit, kind.Origin, kind.Metric?.Name, kind.Cause, kind.Direction)),
        ]);

    private sealed record Catalog(string Version, int GrpcPort, MetricView[] Metrics, KindView[] Kinds);

    private sealed record MetricView(
        string Name, string Title, string Description, string Unit, float Min, float Max, IReadOnlyList<string>? Labels);

    private sealed record KindView(
        string Name, string Title, string Description, string Unit, Origin Origin, string? Metric, string Cause,
        Direction Direction);
}
