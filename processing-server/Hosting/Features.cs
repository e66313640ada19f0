namespace Framewatch.Server;

/// <summary>The one list of the server's features. Each lives in the folder of its name.</summary>
internal static class Features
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
        services.AddLive();
        services.AddFleet();
        services.AddCluster(settings);
        services.AddRetention();
        services.AddSingleton<DocumentStore>();
        services.AddProfiles();
        services.AddMosaicOutput();
        services.AddResults();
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
        api.MapFleet();
        app.MapLive(api);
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
        app.MapResults();
        app.MapPage();
    }
}
