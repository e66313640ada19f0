using Framewatch.Server.Storage;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;

namespace Framewatch.Server.Web;

internal static class SignInFeature
{
    public const string AntiforgeryHeader = "X-Antiforgery-Token";

    public static void AddSignIn(this IServiceCollection services, ServerSettings settings)
    {
        services.AddDataProtection().SetApplicationName("framewatch");
        services.AddOptions<KeyManagementOptions>()
            .Configure<Database>((keys, database) => keys.XmlRepository = new CookieKeys(database));

        // Identity counts wrong passwords through a context of its own: hashing one must not hold SQLite's only writer.
        services.AddScoped(provider => provider.GetRequiredService<Database>().Read());
        services.AddScoped<IUserStore<UserRow>, UserOnlyStore<UserRow, FramewatchDb, Guid>>();
        services.AddScoped<IUserClaimsPrincipalFactory<UserRow>, UserClaims>();
        services.AddHttpContextAccessor().AddScoped<SignInManager<UserRow>>().AddScoped<Sessions>().AddSingleton<PasswordCheck>();

        services.AddAntiforgery(options =>
        {
            options.HeaderName = AntiforgeryHeader;
            options.SuppressReadingTokenFromFormBody = true;
            ConfigureCookie(options.Cookie, "framewatch-antiforgery", settings);
        });
        var schemes = services.AddAuthentication(IdentityConstants.ApplicationScheme).AddCookie(
            IdentityConstants.ApplicationScheme,
            options =>
            {
                options.SlidingExpiration = false;
                ConfigureCookie(options.Cookie, "framewatch", settings);
            });
        if (settings.Oidc.IsOn)
        {
            schemes.AddOpenIdConnect(options => OidcSignIn.Configure(options, settings));
        }
    }

    /// <summary>
    /// Lax lets a link to an alarm open signed in. The prefix keeps a neighbouring host from planting a cookie.
    /// </summary>
    private static void ConfigureCookie(CookieBuilder cookie, string name, ServerSettings settings)
    {
        cookie.Name = settings.UsesTls || settings.Tls.Proxies.Count > 0 ? $"__Host-{name}" : name;
        cookie.HttpOnly = true;
        cookie.SameSite = SameSiteMode.Lax;
        cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
    }
}
