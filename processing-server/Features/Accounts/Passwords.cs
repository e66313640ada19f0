using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Identity;

namespace Framewatch.Server.Features;

/// <summary>The rules for passwords: length counts, and the kinds of character do not.</summary>
internal static class Passwords
{
    public const int MinLength = 12;
    public const int MaxLength = 256;
    public const int TriesBeforeLockOut = 5;

    /// <summary>Of PBKDF2 with HMAC-SHA512, which Identity uses. A stored hash with fewer is renewed at sign-in.</summary>
    public const int Iterations = 220_000;

    public static readonly TimeSpan LockOut = TimeSpan.FromMinutes(5);

    public static void Configure(IdentityOptions options)
    {
        options.Password = new PasswordOptions
        {
            RequiredLength = MinLength,
            RequiredUniqueChars = 5,
            RequireDigit = false,
            RequireLowercase = false,
            RequireUppercase = false,
            RequireNonAlphanumeric = false,
        };
        options.Lockout = new LockoutOptions { MaxFailedAccessAttempts = TriesBeforeLockOut, DefaultLockoutTimeSpan = LockOut };

        // Names follow the rule for channels' names, in any script.
        options.User.AllowedUserNameCharacters = "";
    }

    /// <summary>The checks that Identity lacks.</summary>
    /// <exception cref="Refusal">The password is missing, too long, or the user's name.</exception>
    public static string Checked(string? password, UserRow user) =>
        password is not { Length: >= MinLength and <= MaxLength }
            ? throw Refusal.BadRequest($"A password has {MinLength} to {MaxLength} characters.")
        : password.Equals(user.UserName, StringComparison.OrdinalIgnoreCase)
            ? throw Refusal.BadRequest("The password cannot be the user's name.")
            : password;
}
