using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Framewatch.Protos;
using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.EndToEndTests;

public sealed class TlsTests
{
    [Fact]
    public async Task Servers_that_start_together_in_one_data_folder_get_one_certificate()
    {
        using var folder = new TempFolder();
        using var together = new Barrier(4);

        var seen = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(
            () =>
            {
                together.SignalAndWait();
                var (certificate, key) = SelfSignedCertificate.Ensure(new() { Data = folder.Path }, DateTimeOffset.UtcNow);
                using var pair = X509Certificate2.CreateFromPemFile(certificate, key);
                return Fingerprint.Of(pair);
            },
            default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        Assert.Single(seen.Distinct());
    }

    [Fact]
    public async Task A_node_is_told_whether_its_token_its_role_or_its_fingerprint_is_wrong()
    {
        await using var server = await TestServer.StartAsync(change: settings => settings with { Tls = new() { Always = true } });
        using var folder = new TempFolder();
        await ChildProcess.RunFFmpegAsync("-f", "lavfi", "-i", "testsrc2=s=160x90:d=0.4", folder["clip.y4m"]);
        var (token, viewer, right) =
            (await server.TokenAsync(Role.Node), await server.TokenAsync(Role.Viewer), server.Fingerprint!);
        var (address, wrong) = ($"{server.GrpcAddress}", new string('a', 64));
        (string Says, string[] Flags)[] refused =
        [
            ("the token is wrong", [address, "--fingerprint", right, "--token", "fw_other"]),
            ("needs a token", [address, "--fingerprint", right]),
            ("has the role viewer, and this needs the role node", [address, "--fingerprint", right, "--token", viewer]),
            ($"the fingerprint is wrong: the server's certificate has {right}",
                [address, "--fingerprint", wrong, "--token", token]),
            ("not trusted here; add --fingerprint", [address, "--token", token]),
            ("the server uses TLS", [address.Replace("https", "http"), "--token", token]),
            ("not the gRPC port", [$"{server.HttpAddress}", "--fingerprint", right, "--token", token]),
        ];
        await Task.WhenAll(refused.Select(async call =>
        {
            var errors = (await SendAsync(call.Flags)).Expect(2).Errors;
            Assert.True(errors.Contains(call.Says) && !errors.Contains(token) && !errors.Contains(viewer), errors);
        }));

        // The certificate outlasts a restart, and its fingerprint may be written as OpenSSL prints it.
        await server.RestartAsync();
        await File.WriteAllTextAsync(folder["token"], $"\uFEFF{token}\r\n");
        var colons =
            "sha256 Fingerprint=" + string.Join(':', right[7..].ToUpperInvariant().Chunk(2).Select(pair => new string(pair)));
        (await SendAsync([address, "--fingerprint", colons, "--token-file", folder["token"]])).Expect(0);
        using var api = server.With(viewer);
        Assert.Equal(10, (int)(await api.GetAsync("channels/news"))["frames_analyzed"]!);
        Assert.True(PrivateFiles.IsPrivate(Path.Combine(server.Database.Data, "tls", "key.pem")));

        using var plain = new Api(new UriBuilder(server.HttpAddress) { Scheme = "http" }.Uri);
        Assert.Equal("This port uses TLS; use https://.\n", await plain.Http.GetAsync("/").IsAsync(HttpStatusCode.BadRequest));

        Task<Finished> SendAsync(string[] flags) =>
            ChildProcess.RunFramewatchAsync(["node", "--once", "--channel", $"news={folder["clip.y4m"]}", "--server", .. flags]);
    }

    [Fact]
    public void A_token_never_leaves_the_machine_without_tls()
    {
        var access = new ServerAccess { Token = "fw_secret" };
        Assert.Contains("without TLS", access.Problem(new Uri("http://probe1.example:7081")));
        Assert.Null(access.Problem(new Uri("http://localhost:7081")));
        Assert.Null(access.Problem(new Uri("https://probe1.example:7081")));
        Assert.DoesNotContain("secret", $"{access}");
    }

    [Fact]
    public async Task A_renewed_certificate_is_served_without_a_restart_and_half_a_renewal_is_not()
    {
        using var folder = new TempFolder();
        var (old, renewed) = (Make(), Make());
        var tls = new TlsSettings { Certificate = folder["cert.pem"], Key = folder["key.pem"] };
        await File.WriteAllTextAsync(tls.Certificate, old.Certificate);
        await File.WriteAllTextAsync(tls.Key, renewed.Key);
        var settings = new ServerSettings { Data = folder["data"], Tls = tls, HttpPort = 0, GrpcPort = 0 };
        var mismatch = await Assert.ThrowsAsync<ServerStartException>(() => ProcessingServer.StartAsync(settings));
        Assert.Contains("cannot use the TLS certificate", mismatch.Message);

        await File.WriteAllTextAsync(tls.Key, old.Key);
        await using var server = await TestServer.StartAsync(change: usual => usual with { Tls = tls });
        await server.Api.Http.GetAsync("channels").IsAsync(HttpStatusCode.OK);

        await File.WriteAllTextAsync(tls.Certificate, renewed.Certificate);
        await Task.Delay(TimeSpan.FromSeconds(2.5));
        Assert.True(await AcceptsAsync(old.Fingerprint));

        await File.WriteAllTextAsync(tls.Key, renewed.Key);
        await Wait.ForAsync(() => AcceptsAsync(renewed.Fingerprint), accepted => accepted);
        Assert.False(await AcceptsAsync(old.Fingerprint));
        Assert.Equal(renewed.Fingerprint, (string?)(await server.Api.GetAsync("node-address"))["fingerprint"]);

        async Task<bool> AcceptsAsync(string fingerprint)
        {
            using var client = new Api(server.HttpAddress, new ServerAccess { Fingerprints = [fingerprint] });
            var failure = await Record.ExceptionAsync(() => client.GetAsync("channels"));
            Assert.True(failure is null || ServerAccess.CertificateProblem(failure) is not null, $"{failure}");
            return failure is null;
        }
    }

    private static (string Certificate, string Key, string Fingerprint) Make()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=lab", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return (certificate.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem(), Fingerprint.Of(certificate));
    }
}
