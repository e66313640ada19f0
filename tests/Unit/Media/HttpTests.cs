using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Framewatch.Media;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

public sealed class HttpTests : IDisposable
{
    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Theory]
    [InlineData("whole.ts")]
    [InlineData("channel7")]
    [InlineData("no-length")]
    public void A_transport_stream_is_checked_whatever_its_address_and_ends_without_an_error(string name)
    {
        var bytes = shop.Bytes(name, $"{Picture(2)} {Mpeg2} -f mpegts");
        using var web = new WebServer(shop);
        web.Answers["no-length"] = WebServer.Text("HTTP/1.0 200 OK\r\n\r\n") + (link => link.Write(bytes));
        using var reader = MediaReader.Open(new MediaInput(web[name]));
        var frames = 0;
        for (; reader.Read() is { } frame; frames++)
        {
            frame.Dispose();
        }

        Assert.Equal((50, bytes.Length / 188), (frames, reader.Transport?.Counts.Packets));
    }

    [Fact]
    public void Mjpeg_is_timed_by_its_arrival()
    {
        var jpeg = shop.Bytes("a.jpg", $"{Picture(1, "320x240")} -frames:v 1 -q:v 2");
        using var web = new WebServer(shop);
        web.Answers["stream"] = WebServer.Text("HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace;boundary=cut\r\n\r\n");
        var head = Encoding.ASCII.GetBytes($"--cut\r\nContent-Type: image/jpeg\r\nContent-Length: {jpeg.Length}\r\n\r\n");
        web.Answers["stream"] += link =>
        {
            for (var count = 0; count < 6; count++)
            {
                link.Write([.. head, .. jpeg, .. "\r\n"u8]);
                Thread.Sleep(250);
            }
        };

        var shots = Read(web["stream"]);

        // At FFmpeg's own 25 a second, they would take 0.2 s.
        Assert.Equal(6, shots.Count);
        Assert.InRange(shots[^1].Time.TotalSeconds, 0.5, 60);
        Assert.InRange(shots[^1].Duration.TotalSeconds, 0.1, 12);
    }

    [Fact]
    public void A_certificate_is_verified_only_when_that_is_asked_for()
    {
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        shop.Make("a.m3u8", $"{Picture(1)} {Mpeg2}");
        using var web = new WebServer(shop, certificate);
        var input = new MediaInput(web["a.m3u8"]);

        Assert.Equal(25, Read(input).Count);
        Assert.Contains("certificate", Assert.Throws<MediaException>(() => Read(input with { VerifyTls = true })).Message);
    }

    [Fact]
    public void A_trusted_certificate_passes_for_playlist_and_segments_but_only_under_its_own_name()
    {
        shop.Make("a.m3u8", $"{Picture(1)} {Mpeg2}");

        Assert.Equal(25, ReadFrom("localhost").Count);
        Assert.Contains("certificate", Assert.Throws<MediaException>(() => ReadFrom("other.example")).Message);

        List<Shot> ReadFrom(string certified)
        {
            using var key = RSA.Create(2048);
            var request = new CertificateRequest($"CN={certified}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
            using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
            using var web = new WebServer(shop, certificate);
            var issuers = shop.Write("issuers.pem", Encoding.ASCII.GetBytes(certificate.ExportCertificatePem()));
            return Read(new MediaInput(web["a.m3u8"].Replace("127.0.0.1", "localhost"))
            {
                VerifyTls = true,
                Options = new Dictionary<string, string> { ["ca_file"] = issuers },
            });
        }
    }
}
