using Framewatch.Server.Features;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

internal static class AccessFeature
{
    public static void AddAccess(this IServiceCollection services) => services
        .AddSingleton<IChannelRights, NodeRights>()
        .AddSingleton<Credentials>()
        .AddHostedService(provider => provider.GetRequiredService<Credentials>())
        .AddSingleton<TokenUse>()
        .AddHostedService(provider => provider.GetRequiredService<TokenUse>());

    /// <summary>Loads the credentials, and keeps a server that has none off the network.</summary>
    /// <exception cref="ServerStartException">It would be open to other machines.</exception>
    public static async Task PrepareAccessAsync(this WebApplication app, ServerSettings settings, CancellationToken cancel)
    {
        var credentials = app.Services.GetRequiredService<Credentials>();
        await credentials.LoadAsync(cancel);
        if (!credentials.Secured && (!settings.OnLoopback || settings.Tls.Proxies.Count > 0))
        {
            throw new ServerStartException(
                $"{(settings.OnLoopback ? "a TLS proxy" : $"listening on {settings.Listen}")} needs credentials, and there is no "
                + "account or token yet; run 'framewatch user add --role admin --name NAME' or 'framewatch token create' with "
                + "the same --data or --database, and start again");
        }
    }
}
