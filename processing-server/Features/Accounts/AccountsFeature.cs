using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Identity;

namespace Framewatch.Server.Features;

internal static class AccountsFeature
{
    /// <summary>All that the command line needs too.</summary>
    public static void AddAccounts(this IServiceCollection services)
    {
        services.AddSingleton<TokenStore>().AddScoped<UserStore>();
        services.AddIdentityCore<UserRow>(Passwords.Configure);
        services.Configure<PasswordHasherOptions>(hasher => hasher.IterationCount = Passwords.Iterations);
    }

    public static void AddAccess(this IServiceCollection services) => services
        .AddSingleton<IChannelRights, NodeRights>()
        .AddSingleton<Credentials>()
        .AddHostedService(provider => provider.GetRequiredService<Credentials>())
        .AddSingleton<TokenUse>()
        .AddHostedService(provider => provider.GetRequiredService<TokenUse>());
}
