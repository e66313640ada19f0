using System.Net;
using System.Net.Http.Json;
using Framewatch.EndToEndTests.Integration;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class StoredReleaseTests
{
    public static IEnumerable<object[]> Releases =>
        from version in StoredRelease.Versions from engine in Enum.GetValues<Engine>() select new object[] { version, engine };

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_database_of_an_earlier_release_gives_the_same_answers_and_takes_the_same_secrets(
        string version, Engine engine)
    {
        var release = new StoredRelease(version, engine);
        await using var copy = await release.CopyAsync();
        await using var server = await release.ServeAsync(copy);

        await release.AssertAnswersAsync(server);

        using var admin = server.With(release.Secret("admin"));
        var (alarms, incidents) = (await admin.ItemsAsync("alarms"), await admin.ItemsAsync("incidents"));
        Assert.NotEmpty(incidents);
        Assert.Equal(
            alarms.CountBy(alarm => (string)alarm["incident"]!).ToDictionary(),
            incidents.ToDictionary(incident => (string)incident["id"]!, incident => (int)incident["alarm_count"]!));

        using var stillSignedIn = new Api(server.HttpAddress);
        stillSignedIn.Http.DefaultRequestHeaders.Add("Cookie", release.Secret("cookies"));
        Assert.Equal("engineer", (string?)(await stillSignedIn.GetAsync("session"))["name"]);
        using var visitor = new Visitor(server.HttpAddress);
        await visitor.SignInAsync("admin", release.Secret("password")).IsAsync(HttpStatusCode.NoContent);
        using var revoked = server.With(release.Secret("revoked"));
        Assert.Contains("revoked", await revoked.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized));

        await using var receiver = await Receiver.StartAsync();
        (await admin.Http.PutAsJsonAsync("webhooks/pager", new { url = $"{receiver.Address}/moved-here" }))
            .EnsureSuccessStatusCode();
        (await admin.Http.PostAsync("webhooks/pager/test", null)).EnsureSuccessStatusCode();
        var sent = (await receiver.AcceptedAsync("/moved-here", 1))[0];
        Assert.Equal(WebhookSignature.Sign(release.Secret("webhook"), sent.Id, sent.Timestamp, sent.Body), sent.Signature);
    }
}
