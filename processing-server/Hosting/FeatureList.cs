using Framewatch.Server.Cluster;
using Framewatch.Server.Features;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Framewatch.Server.Web;

namespace Framewatch.Server;

/// <summary>
/// The one list of the server's services and routes. Background services start in this order, and stop in reverse.
/// </summary>
internal static class FeatureList
{
    public static void AddFeatures(this IServiceCollection services, ServerSettings settings)
    {
        services.AddStorage();
        services.AddPipeline();
        services.AddApi();
        services.AddTls();
        services.AddAccess();
        services.AddAccounts();
        services.AddSignIn(settings);
        services.AddSingleton<AuditLog>();
        services.AddChannels();
        services.AddIngest();
        services.AddSingleton<FramesCsv>();
        services.AddViewerSocket();
        services.AddCluster(settings);
        services.AddHousekeeping();
        services.AddProfiles();
        services.AddMosaicOutput();
        services.AddResultStream();
        services.AddPrometheus();
        services.AddWebhooks();
        services.AddTestRuns();
    }

    public static void MapFeatures(this WebApplication app)
    {
        var api = app.MapApi();
        api.MapSession();
        api.MapAccounts();
        api.MapAudit();
        api.MapCatalog();
        api.MapChannels();
        api.MapPreviews();
        api.MapHistory();
        api.MapTransport();
        api.MapAlarms();
        api.MapIncidents();
        api.MapNotes();
        api.MapEvidence();
        api.MapCluster();
        app.MapViewerSocket(api);
        app.MapIngest();
        api.MapAcknowledgement();
        api.MapAlarmExport();
        api.MapLayouts();
        api.MapMosaicOutput();
        api.MapPrediction();
        api.MapProfiles();
        api.MapChanges();
        api.MapWebhooks();
        api.MapTestRuns();
        app.MapPrometheus();
        app.MapResultStream();
        app.MapPage();
    }
}
