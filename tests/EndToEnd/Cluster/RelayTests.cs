using System.Net;
using System.Net.Http.Json;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Framewatch.Frames;
using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace Framewatch.EndToEndTests;

public sealed class RelayTests
{
    private static readonly Footage Clip = new(320, 180)
    {
        Black = (20, 200),
        Sound = new SoundBlock(48_000, 1, Enumerable.Range(0, 1920).Select(at => (short)(at % 2 == 0 ? 3277 : -3277)).ToArray()),
    };

    [Fact]
    public async Task A_server_shows_anothers_channel_as_its_own_even_with_the_database_away()
    {
        await using var owner = await TestServer.StartAsync(
            Engine.Postgres, settings => settings with { Name = "owner", LogLevel = LogLevel.Critical });
        await owner.Api.IgnoreContextAsync();
        await using var other = await owner.JoinedByAsync("other");
        await using var viewer = await LiveClient.ConnectAsync(other.HttpAddress);
        await using var local = await LiveClient.ConnectAsync(owner.HttpAddress);
        await viewer.ViewAsync(320, "news");
        await using var node = await ScriptedNode.ConnectAsync(owner.GrpcAddress, "news");
        await node.SendAsync(Clip, 0, 110);
        var now = Wire.ToMicroseconds(node.Now);
        await node.SendAsync(new NodeMessage { Transport = new() { StartUtcUs = now - 1_000_000, EndUtcUs = now, Program = 7 } });

        await Wait.UntilAsync(() => viewer.Values.Count == 110 && local.Values.Count == 110 && !viewer.Previews.IsEmpty);
        Assert.Equal(local.Values.Select(Describe), viewer.Values.Select(Describe));
        Assert.All(viewer.Previews, preview => Assert.Equal(320, preview.Width));

        // A tenth of full scale is 20 dB down, in steps of half a decibel.
        await Wait.UntilAsync(() => !viewer.Levels.IsEmpty);
        Assert.Equal([1, 40, 40], viewer.Levels.First()[5..]);
        var channel = await other.Api.ChannelAsync("news", view => (string?)view["state"] == "red");
        Assert.Equal("owner", (string?)channel["server"]);
        Assert.Equal(
            await owner.Api.Http.GetByteArrayAsync("channels/news/preview.jpg?width=160"),
            await other.Api.Http.GetByteArrayAsync("channels/news/preview.jpg?width=160"));
        await Wait.ForAsync(() => other.Api.GetAsync("channels/news/transport"), view => (int?)view["latest"]?["program"] == 7);
        var pictures = other.Get<ChannelRegistry>().Find("news")!.Pictures;
        using var still = await Wait.ForAsync(() => Task.FromResult(pictures.Hold(160).Frame), frame => frame is not null);
        Assert.Equal((160, 90), (still!.Format.Width, still.Format.Height));

        var id = (string)channel["alarms"]!.AsArray().Single(alarm => (string?)alarm!["kind"] == "black")!["id"]!;
        await node.AcknowledgedAsync(110);
        await other.Api.Http.PostAsJsonAsync($"alarms/{id}/acknowledgement", new { comment = "seen" }).IsAsync(HttpStatusCode.OK);
        foreach (var server in new[] { owner, other })
        {
            await server.Api.ChannelAsync("news", view =>
                view["alarms"]!.ToJsonString().Contains("seen", StringComparison.Ordinal));
        }

        await owner.Database.SetReachableAsync(false);
        await node.SendAsync(Clip, 110, 260);
        await Wait.UntilAsync(() => viewer.Values.Count == 260 && viewer.Previews.Any(preview => preview.Frame >= 110));
        await Wait.UntilAsync(() => viewer.OfType("alarm").Any(news =>
            (string?)news["alarm"]!["id"] == id && news["alarm"]!["ended_at"] is not null));
        await Wait.UntilAsync(() => local.OfType("tick").Any(tick => tick["storage_problem"] is not null));
        await owner.Database.SetReachableAsync(true);
        await node.CloseAsync();
        Assert.Equal(await Clip.TableAsync(260), await other.Api.FramesAsync("news"));

        await other.Api.ChannelAsync("news", view => !(bool)view["connected"]!);
        await other.Api.Http.DeleteAsync("channels/news").IsAsync(HttpStatusCode.NoContent);
        await Wait.UntilAsync(() => local.OfType("channel_removed").Any());

        static string Describe(LiveValues frame) =>
            $"{frame.Channel} {frame.Frame} {frame.State} {string.Join(' ', frame.Values)}";
    }

    [Fact]
    public async Task The_cluster_port_speaks_only_to_a_holder_of_the_databases_key()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        await Wait.UntilAsync(() => server.Get<MemberState>().Problem is null && server.Get<PlacementClient>().Grain is not null);
        await using var db = server.Get<Database>().Read();
        var silo = SiloAddress.FromParsableString((await db.Set<MemberRow>().SingleAsync()).Address).Endpoint;
        using var key = await ClusterKey.LoadAsync(server.Get<Database>(), TimeProvider.System, default);
        using var curve = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var lookalike = new CertificateRequest(key.SubjectName, curve, HashAlgorithmName.SHA256)
            .CreateSelfSigned(key.NotBefore, key.NotAfter);

        Assert.True(IPAddress.IsLoopback(silo.Address));
        Assert.Equal((true, false, false), (await GreetsAsync(key), await GreetsAsync(lookalike), await GreetsAsync(null)));

        // A silo begins by saying who it is.
        async Task<bool> GreetsAsync(X509Certificate2? shown)
        {
            using var client = new TcpClient();
            await client.ConnectAsync(silo);
            await using var tls = new SslStream(client.GetStream());
            try
            {
                await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
                {
                    TargetHost = "cluster",
                    LocalCertificateSelectionCallback = (_, _, _, _, _) => shown!,
                    RemoteCertificateValidationCallback = (_, theirs, _, _) => key.Equals(theirs),
                });
                return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(Wait.Limit) == 1;
            }
            catch (Exception error) when (error is IOException or AuthenticationException)
            {
                return false;
            }
        }
    }
}
