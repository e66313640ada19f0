using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

internal static class WebhooksFeature
{
    public static void AddWebhooks(this IServiceCollection services) => services
        .AddSingleton<WebhookStore>()
        .AddSingleton<DeliveryQueue>()
        .AddSingleton<WebhookClient>()
        .AddSingleton<WebhookSender>()
        .AddSingleton<IAlarmHook>(provider => provider.GetRequiredService<WebhookSender>())
        .AddHostedService(provider => provider.GetRequiredService<WebhookSender>());
}
