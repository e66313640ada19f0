using Framewatch.Server.Features;

namespace Framewatch.Server.Web;

internal static class AccessFeature
{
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
