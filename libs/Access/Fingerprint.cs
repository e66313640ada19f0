using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Framewatch.Protos;

/// <summary>The SHA-256 hash of a whole certificate, as browsers and <c>openssl x509 -fingerprint -sha256</c> show it.</summary>
public static class Fingerprint
{
    public const string Form = "a certificate's SHA-256 fingerprint: 64 hexadecimal digits, with or without colons";

    private const string Prefix = "sha256:";

    public static string Of(X509Certificate certificate) =>
        Prefix + Convert.ToHexStringLower(certificate.GetCertHash(HashAlgorithmName.SHA256));

    /// <summary>The text as <see cref="Of"/> writes it; null if it is no fingerprint.</summary>
    public static string? Parse(string text)
    {
        var hash = text[(text.LastIndexOf('=') + 1)..].Trim().ToLowerInvariant();
        var start = hash.StartsWith(Prefix, StringComparison.Ordinal) ? Prefix.Length : 0;
        var digits = string.Concat(hash[start..].Split(':', ' '));
        return digits.Length == 2 * SHA256.HashSizeInBytes && digits.All(char.IsAsciiHexDigit) ? Prefix + digits : null;
    }
}
