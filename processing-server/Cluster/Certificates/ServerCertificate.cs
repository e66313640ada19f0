using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Framewatch.Settings;

namespace Framewatch.Server.Cluster;

/// <summary>
/// The certificate that new connections get. It follows its files, and keeps the last good one if they are wrong.
/// </summary>
internal sealed partial class ServerCertificate(ServerSettings settings, TimeProvider time, ILogger<ServerCertificate> log)
    : BackgroundService
{
    private const int MaxFileBytes = 1 << 20;

    // Renewal tools swap links and mounts, which file watchers miss, so the files are read and compared.
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(2);

    private (string Certificate, string Key) files;
    private byte[] loaded = [];
    private volatile SslStreamCertificateContext? current;

    /// <summary>Null when this server does no TLS.</summary>
    public string? Fingerprint { get; private set; }

    public SslServerAuthenticationOptions HandshakeOptions() => new() { ServerCertificateContext = current };

    /// <exception cref="ServerStartException">The files cannot be used.</exception>
    public void Open()
    {
        if (!settings.UsesTls)
        {
            return;
        }

        var tls = settings.Tls;
        try
        {
            files = tls.Certificate.Length == 0
                ? SelfSignedCertificate.Ensure(settings, time.GetUtcNow())
                : (tls.Certificate, tls.Key.Length > 0 ? tls.Key : tls.Certificate);
            Load();
        }
        catch (Exception error) when (IsUnusable(error))
        {
            throw new ServerStartException($"cannot use the TLS certificate {files.Certificate}: {error.Message}", error);
        }
    }

    /// <summary>Whether this machine would accept the certificate without a fingerprint.</summary>
    public bool IsTrustedFor(string host)
    {
        if (current is not { } context || !context.TargetCertificate.MatchesHostname(host))
        {
            return false;
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.ExtraStore.AddRange(context.IntermediateCertificates.ToArray());
        return chain.Build(context.TargetCertificate);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        string? reported = null;
        while (current is not null && await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (Load())
                {
                    LogRenewed(Fingerprint!);
                }

                reported = null;
            }
            catch (Exception error) when (IsUnusable(error))
            {
                if (reported != error.Message)
                {
                    reported = error.Message;
                    LogKept(files.Certificate, reported);
                }
            }
        }
    }

    private static bool IsUnusable(Exception error) =>
        error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException
            or NotSupportedException;

    private static byte[] Read(string path) => new FileInfo(path).Length <= MaxFileBytes
        ? File.ReadAllBytes(path)
        : throw new IOException($"{path} is larger than {MaxFileBytes >> 20} MiB");

    /// <summary>Returns whether the files had changed.</summary>
    private bool Load()
    {
        var (certificate, key) = (Read(files.Certificate), Read(files.Key));
        var hash = SHA256.HashData([.. certificate, .. key]);
        if (hash.AsSpan().SequenceEqual(loaded))
        {
            return false;
        }

        var (leaf, chain) = Parse(certificate, key);
        current = SslStreamCertificateContext.Create(leaf, chain, offline: true);
        loaded = hash;
        Fingerprint = Protos.Fingerprint.Of(leaf);
        if (leaf.NotAfter.ToUniversalTime() is var end && end < time.GetUtcNow())
        {
            LogExpired(files.Certificate, end);
        }

        if (!PrivateFiles.IsPrivate(files.Key))
        {
            LogKeyExposed(files.Key);
        }

        return true;
    }

    private (X509Certificate2 Leaf, X509Certificate2Collection Chain) Parse(byte[] certificate, byte[] key)
    {
        var password = settings.Tls.KeyPassword;
        if (Path.GetExtension(files.Certificate).ToLowerInvariant() is ".pfx" or ".p12")
        {
            var all = X509CertificateLoader.LoadPkcs12Collection(certificate, password);
            return (all.FirstOrDefault(one => one.HasPrivateKey) ?? throw new CryptographicException("it holds no key"), all);
        }

        var (pem, keyPem) = (Text(certificate), Text(key));
        if (!keyPem.Contains("PRIVATE KEY-----", StringComparison.Ordinal))
        {
            throw new CryptographicException($"{files.Key} holds no private key in PEM; name the key's file with --tls-key");
        }

        if (password.Length == 0 && keyPem.Contains("ENCRYPTED", StringComparison.Ordinal))
        {
            throw new CryptographicException("its key is encrypted; give the password in FRAMEWATCH_TLS_KEY_PASSWORD");
        }

        var chain = new X509Certificate2Collection();
        chain.ImportFromPem(pem);
        var leaf = password.Length > 0
            ? X509Certificate2.CreateFromEncryptedPem(pem, keyPem, password)
            : X509Certificate2.CreateFromPem(pem, keyPem);
        return (leaf, chain);

        static string Text(byte[] bytes)
        {
            using var reader = new StreamReader(new MemoryStream(bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
            return reader.ReadToEnd();
        }
    }

    [LoggerMessage(LogLevel.Information, "The TLS certificate was renewed; its fingerprint is {Fingerprint}")]
    private partial void LogRenewed(string fingerprint);

    [LoggerMessage(LogLevel.Warning, "The TLS certificate {File} has changed and cannot be used, so the last one stays: {Cause}")]
    private partial void LogKept(string file, string cause);

    [LoggerMessage(LogLevel.Warning, "The TLS certificate {File} expired at {End:s}Z")]
    private partial void LogExpired(string file, DateTime end);

    [LoggerMessage(LogLevel.Warning, "Other users of this machine can read the TLS key; run: chmod 600 {File}")]
    private partial void LogKeyExposed(string file);
}
