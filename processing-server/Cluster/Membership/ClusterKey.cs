using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Framewatch.Server.Storage;
using Orleans.Connections.Security;

namespace Framewatch.Server.Cluster;

/// <summary>
/// The certificate that both ends of a connection between servers must show. It is kept in the database, so whoever may
/// read that can join, and nobody else.
/// </summary>
internal static class ClusterKey
{
    private const string Name = "framewatch-cluster";

    public static async Task<X509Certificate2> LoadAsync(Database database, TimeProvider time, CancellationToken cancel)
    {
        var fresh = Create(time.GetUtcNow());
        var pem = await database.WriteAsync(
            async db =>
            {
                // Of servers that start together, the first one's stands.
                await db.Set<ClusterRow>().Where(row => row.Key == null)
                    .ExecuteUpdateAsync(set => set.SetProperty(row => row.Key, fresh), cancel);
                return await db.Set<ClusterRow>().Select(row => row.Key!).SingleAsync(cancel);
            },
            cancel);
        return X509Certificate2.CreateFromPem(pem, pem);
    }

    public static void Require(TlsOptions tls, X509Certificate2 key)
    {
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (shown, _, _) => shown.RawDataMemory.Span.SequenceEqual(key.RawDataMemory.Span);
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = Name;
    }

    private static string Create(DateTimeOffset now)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest($"CN={Name}", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(now.AddDays(-1), now.AddYears(100));
        return $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }
}
