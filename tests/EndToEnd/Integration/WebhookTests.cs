using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Framewatch.Harness;
using Framewatch.Server;

namespace Framewatch.EndToEndTests.Integration;

public sealed class WebhookTests
{
    private static readonly string[] Black = ["black"];

    [Fact]
    public void The_signature_is_that_of_the_Standard_Webhooks_example() => Assert.Equal(
        "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
        WebhookSignature.Sign(
            "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, """{"test": 2432232314}"""));

    [Fact]
    public async Task Each_webhook_gets_its_own_alarms_signed_and_in_order()
    {
        await using var receiver = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync();
        await server.Api.IgnoreContextAsync();
        await PutAsync(server.Api, "a hung one", new { url = $"{receiver.Address}/hang" });
        var secret =
            (string)(await PutAsync(server.Api, "all", new { url = $"{receiver.Address}/all", kinds = Black }))["secret"]!;
        await PutAsync(server.Api, "red", new { url = $"{receiver.Address}/red", kinds = Black, severity = "red" });
        await PutAsync(server.Api, "other", new { url = $"{receiver.Address}/other", channels = new[] { "two" } });

        await Blackout.PlayAsync(server.GrpcAddress, "one");

        var all = await receiver.AcceptedAsync("/all", 3);
        Assert.Equal(["alarm.raised", "alarm.escalated", "alarm.cleared"], all.Select(message => message.Type));
        Assert.All(all, message => Assert.Equal(
            WebhookSignature.Sign(secret, message.Id, message.Timestamp, message.Body), message.Signature));
        var stored = Assert.Single(await server.Api.ItemsAsync("alarms?kind=black"));
        Assert.True(JsonNode.DeepEquals(stored, all[2].Json["data"]), all[2].Body);
        Assert.Equal(
            ["alarm.raised", "alarm.cleared"], (await receiver.AcceptedAsync("/red", 2)).Select(message => message.Type));
        Assert.Empty(await server.Api.ItemsAsync("webhooks/other/deliveries"));
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_killed_server_loses_no_message(Engine engine)
    {
        await using var receiver = await Receiver.StartAsync();
        await using var database = new TestDatabase(engine);
        receiver.Status = 503;
        await using (var first = await ServerProcess.StartAsync(database))
        {
            await first.Api.IgnoreContextAsync();
            await PutAsync(first.Api, "pager", new { url = $"{receiver.Address}/pager", kinds = Black });
            await Blackout.PlayAsync(first.GrpcAddress, "one");
            await Wait.ForAsync(
                () => first.Api.ItemsAsync("webhooks/pager/deliveries"),
                found => found.Any(message => message["error"] is not null));
        }

        var refused = receiver.Requests;
        receiver.Status = 200;
        await using var second = await ServerProcess.StartAsync(database);
        await Wait.ForAsync(() => second.Api.ItemsAsync("webhooks"), found => (int)found[0]["pending"]! == 0);

        var accepted = (await receiver.AcceptedAsync("/pager", 3)).DistinctBy(message => message.Id).ToList();
        Assert.Equal(["alarm.raised", "alarm.escalated", "alarm.cleared"], accepted.Select(message => message.Type));
        Assert.All(refused, attempt => Assert.Equal((accepted[0].Id, accepted[0].Body), (attempt.Id, attempt.Body)));
    }

    [Fact]
    public async Task A_redirect_is_a_failure_and_no_answer_shows_a_secret()
    {
        await using var receiver = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync();
        receiver.Status = 307;
        var secret = (string)(await PutAsync(server.Api, "chat", new { url = $"{receiver.Address}/T0KEN" }))["secret"]!;
        (await server.Api.Http.PostAsync("webhooks/chat/test", null)).EnsureSuccessStatusCode();
        var tried =
            await Wait.ForAsync(() => server.Api.ItemsAsync("webhooks/chat/deliveries"), found => found[0]["error"] is not null);
        Assert.Contains("redirects are not followed", (string)tried[0]["error"]!);
        Assert.DoesNotContain(receiver.Requests, request => request.Path == "/moved");

        // A corrected URL keeps the secret and gets what was waiting.
        receiver.Status = 200;
        Assert.Null((await PutAsync(server.Api, "chat", new { url = $"{receiver.Address}/T0KEN/new" }))["secret"]);
        var test = (await receiver.AcceptedAsync("/T0KEN/new", 1))[0];
        Assert.Equal(("test", WebhookSignature.Sign(secret, test.Id, test.Timestamp, test.Body)), (test.Type, test.Signature));
        foreach (var path in new[] { "webhooks", "webhooks/chat/deliveries", "changes", "/metrics" })
        {
            Assert.DoesNotMatch("T0KEN|whsec_", await server.Api.Http.GetStringAsync(path));
        }

        Assert.Equal(HttpStatusCode.NoContent, (await server.Api.Http.DeleteAsync("webhooks/chat")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await server.Api.Http.GetAsync("webhooks/chat/deliveries")).StatusCode);
        Assert.Equal(
            [
                "deleted", "changed the URL's path or the secret",
                $"target: not set → {receiver.Address}\nseverity: not set → yellow",
            ],
            (await server.Api.ItemsAsync("changes")).Select(change => (string?)change["summary"]));
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Waits_double_until_a_message_is_given_up_and_at_last_forgotten(Engine engine)
    {
        await using var receiver = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(engine);
        await PutAsync(server.Api, "pager", new { url = receiver.Address });

        // In the future, where the server's own sender leaves the message alone.
        var clock = new SetClock { Now = DateTimeOffset.UtcNow.AddYears(1) };
        var (database, queue) = (server.Get<Database>(), new DeliveryQueue(server.Get<Database>(), clock));
        await database.WriteAsync(db => db.AddAsync(DeliveryRow.For("pager", "test", null, clock.Now)).AsTask(), default);
        async Task<DeliveryState> FailAsync(TimeSpan after)
        {
            clock.Now += after;
            var claims = await Task.WhenAll(queue.ClaimAsync("pager", default), queue.ClaimAsync("pager", default));
            return await queue.FinishAsync(Assert.Single(claims, claim => claim is not null)!.Value.Delivery, "refused", default);
        }

        Assert.Equal(DeliveryState.Pending, await FailAsync(DeliveryQueue.GiveUpAfter * 2));
        for (var wait = 1; wait < 256; wait *= 2)
        {
            clock.Now += TimeSpan.FromSeconds(wait - 0.1);
            Assert.Empty(await queue.DueAsync(default));
            Assert.Equal(DeliveryState.Pending, await FailAsync(TimeSpan.FromSeconds(0.11)));
        }

        Assert.Equal(DeliveryState.Failed, await FailAsync(TimeSpan.FromMinutes(5)));
        Assert.Equal(1, (int)(await server.Api.ItemsAsync("webhooks"))[0]["failed"]!);
        clock.Now += DeliveryQueue.KeptFor * 1.1;
        await queue.PruneAsync(default);
        Assert.Empty(await server.Api.ItemsAsync("webhooks/pager/deliveries"));
    }

    [Fact]
    public async Task A_wrong_webhook_is_refused_with_its_cause()
    {
        await using var receiver = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync();
        var url = $"\"url\": \"{receiver.Address}\"";
        (string Body, string Cause)[] cases =
        [
            ("", "url must start with http"),
            (url.Replace("http:", "ftp:"), "url must start with http"),
            (url.Replace("//", "//me:pass@"), "user name or password"),
            ($"{url}, \"secret\": \"short\"", "secret must be whsec_"),
            ($"{url}, \"severity\": \"green\"", "yellow or red"),
            ($"{url}, \"kinds\": [\"blakc\"]", "did you mean"),
            ($"{url}, \"channels\": [null]", "name is empty"),
            ($"{url}, \"chanels\": []", "chanels"),
        ];
        foreach (var (body, cause) in cases)
        {
            using var response =
                await server.Api.Http.PutAsync("webhooks/x", new StringContent($"{{{body}}}", Encoding.UTF8, "application/json"));
            Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
            Assert.Contains(cause, await response.Content.ReadAsStringAsync());
        }

        Assert.Empty(await server.Api.ItemsAsync("webhooks"));
    }

    private static async Task<JsonNode> PutAsync(Api api, string name, object webhook)
    {
        using var response = await api.Http.PutAsJsonAsync($"webhooks/{name}", webhook);
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!;
    }
}
