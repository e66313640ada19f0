using System.Security.Cryptography;
using Microsoft.IdentityModel.Tokens;

namespace Framewatch.Server;

/// <summary>Reads the key that signs for <c>private_key_jwt</c>.</summary>
internal static class OidcClientKey
{
    /// <exception cref="CryptographicException">The text holds no private RSA or EC key.</exception>
    public static SigningCredentials Read(string pem, string id)
    {
        var keyId = id.Length > 0 ? id : null;
        if (TryImport(RSA.Create(), pem) is { } rsa)
        {
            return new(new RsaSecurityKey(rsa) { KeyId = keyId }, SecurityAlgorithms.RsaSha256);
        }

        var curve = TryImport(ECDsa.Create(), pem)
            ?? throw new CryptographicException("it holds no private RSA or EC key in PEM");
        return new(new ECDsaSecurityKey(curve) { KeyId = keyId }, $"ES{Math.Min(curve.KeySize, 512)}");
    }

    private static T? TryImport<T>(T key, string pem)
        where T : AsymmetricAlgorithm
    {
        try
        {
            key.ImportFromPem(pem);

            // Fails for a public key.
            CryptographicOperations.ZeroMemory(key.ExportPkcs8PrivateKey());
            return key;
        }
        catch (Exception error) when (error is ArgumentException or CryptographicException)
        {
            key.Dispose();
            return null;
        }
    }
}
