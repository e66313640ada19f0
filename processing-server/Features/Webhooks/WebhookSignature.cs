using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Framewatch.Server.Features;

/// <summary>Signs as the Standard Webhooks specification says, so that its libraries can verify the messages.</summary>
internal static class WebhookSignature
{
    public const string SecretPrefix = "whsec_";
    public const int FewestKeyBytes = 24;
    public const int MostKeyBytes = 64;

    public static string NewSecret() => SecretPrefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public static bool IsSecret(string text) => text.StartsWith(SecretPrefix, StringComparison.Ordinal)
        && Base64.IsValid(text.AsSpan(SecretPrefix.Length), out var bytes)
        && bytes is >= FewestKeyBytes and <= MostKeyBytes;

    public static string Sign(string secret, string id, long timestamp, string body) => "v1," + Convert.ToBase64String(
        HMACSHA256.HashData(
            Convert.FromBase64String(secret[SecretPrefix.Length..]), Encoding.UTF8.GetBytes($"{id}.{timestamp}.{body}")));
}
