using System.Security.Cryptography;
using System.Text;

namespace Framewatch.Server.Features;

/// <summary>The random text behind a token or a sign-in. Only its hash is stored.</summary>
internal static class Secret
{
    // The prefix lets a scanner find a leaked token. With letters and digits alone, a double click selects all of it.
    private const string Prefix = "fw_";
    private const string Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    private const int LettersFor256Bits = 43;

    public static string Create() => Prefix + RandomNumberGenerator.GetString(Alphabet, LettersFor256Bits);

    /// <summary>256 random bits cannot be guessed, so they need neither salt nor a slow hash.</summary>
    public static string Hash(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
