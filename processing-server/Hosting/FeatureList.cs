using Framewatch.Server.Cluster;
using Framewatch.Server.Features;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Framewatch.Server.Web;

namespace Framewatch.Server;

/// <summary>The one list of the server's features. Each lives in the folder of its name.</summary>
internal static class FeatureList
{
    public static void AddFeatures(this IServiceCollection services, ServerSettings settings)
    {
        services.AddStorage();
        services.AddApi();
        services.AddTls();
        services.AddAccess();
        services.AddAccounts();
        services.AddSignIn(settings);
        services.AddSingleton<AuditLog>();
        services.AddChannels();
        services.AddIngest();
        services.AddHistory();
        services.AddSingleton<EvidenceStore>();
        services.AddViewerSocket();
        services.AddServerStatus();
        services.AddCluster(settings);
        services.AddRetention();
        services.AddSingleton<DocumentStore>();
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
