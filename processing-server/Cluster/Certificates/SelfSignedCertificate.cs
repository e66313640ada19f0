using System.Net;
using System.Net.NetworkInformation;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Framewatch.Settings;

namespace Framewatch.Server.Cluster;

/// <summary>The self-signed certificate of a server that was given none. It is made once, since nodes pin it.</summary>
internal static class SelfSignedCertificate
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const int Years = 10;

    /// <summary>Returns its files, which are made if either is missing.</summary>
    public static (string Certificate, string Key) Ensure(ServerSettings settings, DateTimeOffset now)
    {
        var folder = Path.GetFullPath(Path.Combine(settings.Data, "tls"));
        var (certificateFile, keyFile) = (Path.Combine(folder, "certificate.pem"), Path.Combine(folder, "key.pem"));

        // Servers that share a data folder may start together, and must end with one certificate.
        using var folderLock = IsMade() ? null : LockFolder(folder);
        if (!IsMade())
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            using var certificate = Request(key, settings).CreateSelfSigned(now.AddDays(-1), now.AddYears(Years));
            File.Delete(certificateFile);
            PrivateFiles.Write(keyFile, Encoding.ASCII.GetBytes($"{key.ExportPkcs8PrivateKeyPem()}\n"));
            PrivateFiles.Write(certificateFile, Encoding.ASCII.GetBytes($"{certificate.ExportCertificatePem()}\n"));
        }

        return (certificateFile, keyFile);

        // The key first: a certificate that is there after it belongs to it.
        bool IsMade() => File.Exists(keyFile) && File.Exists(certificateFile);
    }

    private static FileStream LockFolder(string folder)
    {
        PrivateFiles.CreateFolder(folder);
        var path = Path.Combine(folder, "making.lock");
        for (var tries = 0; ; tries++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (tries < 600 && File.Exists(path))
            {
                Thread.Sleep(50);
            }
        }
    }

    private static CertificateRequest Request(ECDsa key, ServerSettings settings)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in Hosts(settings).Distinct())
        {
            if (IPAddress.TryParse(host, out var address))
            {
                names.AddIpAddress(address);
            }
            else if (Uri.CheckHostName(host) == UriHostNameType.Dns)
            {
                names.AddDnsName(host);
            }
        }

        // Browsers refuse two certificates that have one issuer's name and different keys.
        var request =
            new CertificateRequest($"CN=Framewatch {RandomNumberGenerator.GetHexString(8)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(ServerAuthentication)], critical: false));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static IEnumerable<string> Hosts(ServerSettings settings) =>
    [
        "localhost", "127.0.0.1", "::1", Dns.GetHostName(),
        .. new[] { settings.PublicUrl, settings.NodeUrl }.Where(url => url.Length > 0).Select(url => new Uri(url).IdnHost),
        .. NetworkInterface.GetAllNetworkInterfaces().SelectMany(card => card.GetIPProperties().UnicastAddresses)
            .Where(own => !own.Address.IsIPv6LinkLocal).Select(own => $"{own.Address}"),
    ];
}
