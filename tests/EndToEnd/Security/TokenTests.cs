using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Framewatch.Protos;
using Framewatch.Server;
using Framewatch.Settings;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class TokenTests
{
    [Fact]
    public async Task The_command_line_makes_lists_and_revokes_beside_a_running_server()
    {
        await using var server = await TestServer.StartAsync();
        var data = server.Database.Data;
        var made = (await RunAsync("token", "create", "--role", "viewer", "--name", "wall [1]", "--expires", "90d")).Expect(0);
        Assert.Matches(@"^fw_[A-Za-z0-9]{43}\n\z", made.Output + made.Errors);
        var token = made.Output.Trim();
        using var wall = server.With(token);
        await wall.Http.GetAsync("/metrics").IsAsync(HttpStatusCode.OK);

        await using var socket = await LiveClient.ConnectAsync(server.HttpAddress, ("Authorization", $"Bearer {token}"));
        using var channel = GrpcChannel.ForAddress(server.GrpcAddress, new() { HttpClient = wall.Http });
        using var results = new LiveResults.LiveResultsClient(channel).Watch(new WatchRequest());
        Assert.True(await results.ResponseStream.MoveNext());

        (await RunAsync("token", "revoke", "wall [1]")).Expect(0);
        await socket.Closed.WaitAsync(Wait.Limit);
        await Assert.ThrowsAsync<RpcException>(() => results.ResponseStream.MoveNext().WaitAsync(Wait.Limit));
        Assert.Contains("has been revoked", await wall.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized));

        var passwordFile = Path.Combine(data, "password.txt");
        await File.WriteAllTextAsync(passwordFile, $"{Accounts.Password}\r\n", Encoding.Unicode);
        var runs = await Task.WhenAll(
            RunAsync("token", "list"),
            RunAsync("user", "add", "ada", "--role", "admin", "--password-file", passwordFile),
            RunAsync("token", "create", "--role", "boss", "--name", "x"),
            RunAsync("token", "list", token));
        Assert.Equal([0, 0, 2, 2], runs.Select(run => run.ExitCode));
        Assert.Matches(@"wall \[1\] +viewer +revoked", runs[0].Output);
        Assert.All(runs, run => Assert.DoesNotContain(token, run.Output + run.Errors));
        using var ada = await Visitor.SignedInAsync(server.HttpAddress, "ada");

        await server.StopAsync();
        var database = Path.Combine(data, "framewatch.db");
        var stored = await File.ReadAllTextAsync(database, Encoding.Latin1);
        Assert.Equal(
            (true, false, false), (stored.Contains("wall [1]"), stored.Contains(token), stored.Contains(Accounts.Password)));
        Assert.True(PrivateFiles.IsPrivate(database));

        Task<Finished> RunAsync(params string[] arguments) => ChildProcess.RunFramewatchAsync([.. arguments, "--data", data]);
    }

    [Fact]
    public async Task A_token_that_expires_loses_its_stream_and_is_told_why()
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(services: services => services.AddSingleton<TimeProvider>(clock));
        using var admin = server.With(await server.TokenAsync(Role.Admin));
        await CreateAsync(DateTimeOffset.UtcNow.AddHours(-1)).IsAsync(HttpStatusCode.BadRequest);
        var created = await CreateAsync(DateTimeOffset.UtcNow.AddHours(1)).IsAsync(HttpStatusCode.Created);
        await CreateAsync(DateTimeOffset.UtcNow.AddHours(1)).IsAsync(HttpStatusCode.Conflict);
        var token = (string)JsonNode.Parse(created)!["token"]!;
        Assert.DoesNotContain(token, await admin.Http.GetStringAsync("tokens") + await admin.Http.GetStringAsync("audit"));

        await using var socket = await LiveClient.ConnectAsync(server.HttpAddress, ("Authorization", $"Bearer {token}"));
        await Wait.ForAsync(() => admin.ItemsAsync("tokens"), tokens => tokens.All(one => one["last_used_at"] is not null));
        clock.Shift = TimeSpan.FromHours(2);
        await socket.Closed.WaitAsync(Wait.Limit);
        using var late = server.With(token);
        Assert.Contains("'ci' expired at", await late.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized));

        Task<HttpResponseMessage> CreateAsync(DateTimeOffset end) =>
            admin.Http.PostAsJsonAsync("tokens", new { name = "ci", role = "viewer", expires_at = end });
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_node_sends_only_the_channels_that_its_token_names_or_was_first_to_use(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var (first, second) = (await server.TokenAsync(Role.Node, "first"), await server.TokenAsync(Role.Node, "second"));
        var named = await server.TokenAsync(Role.Node, "named", "sport 1", "sport 2");

        // Even the run's own id, which would replace the stream, does not let a stranger in.
        await using var news = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", token: first);
        Assert.Contains("belongs to another token", await RefusalAsync("news", second, news.Run));
        await news.SendAsync(new Footage(), 0, 1);
        await news.CloseAsync();
        await server.RestartAsync();
        Assert.Contains("belongs to another token", await RefusalAsync("news", second));
        Assert.Contains("belongs to another token", await RefusalAsync("sport 1", second));
        Assert.Contains("it is for sport 1, sport 2", await RefusalAsync("film", named));
        await SendAsync("sport", second);
        await SendAsync("sport 2", named);
        await SendAsync("news", first);

        await using var admin = await server.AdministerAsync();
        await admin.RevokeTokenAsync(first, default);
        await SendAsync("news", second);
        await SendAsync("news", await server.TokenAsync(Role.Node, "heir", "news"));
        Assert.Contains("belongs to another token", await RefusalAsync("news", second));

        async Task SendAsync(string channel, string token)
        {
            await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, channel, token: token);
            await node.CloseAsync();
        }

        async Task<string> RefusalAsync(string channel, string token, Guid? run = null)
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(
                () => ScriptedNode.ConnectAsync(server.GrpcAddress, channel, run, token: token));
            Assert.Equal(StatusCode.PermissionDenied, refusal.StatusCode);
            return refusal.Status.Detail;
        }
    }

    [Fact]
    public async Task Secrets_reach_neither_the_fullest_log_nor_the_api()
    {
        await using var database = new TestDatabase(Engine.Sqlite);
        await using var admin =
            await Administration.OpenAsync(new ServerSettings { Data = database.Data }, create: true, default);
        var (sender, reader) = (
            await admin.CreateTokenAsync("rack", Role.Node, [], null, default),
            await admin.CreateTokenAsync("ops", Role.Admin, [], null, default));
        await using var server = await ServerProcess.StartAsync(
            database, variables: new Dictionary<string, string> { ["FRAMEWATCH_LOG_LEVEL"] = "debug" });
        using var api = new Api(server.HttpAddress, new ServerAccess { Token = reader });

        // Another maker's node might not hide them itself.
        const string Source = "rtsp://me:s3cret@camera.example/s3cret?key=s3cret";
        await using var node = new ScriptedNode(server.GrpcAddress, token: sender);
        var hello = new Hello { Node = "n", Channel = "cam", RunId = $"{Guid.NewGuid()}", Source = Source };
        hello.ClockUtcUs = Wire.ToMicroseconds(node.Now);
        await node.SendAsync(new NodeMessage { Hello = hello });
        var channel = await api.ChannelAsync("cam", _ => true);
        Assert.Equal("rtsp://***@camera.example/***", (string?)channel["source"]);
        Assert.Equal("cannot open rtsp://***@camera.example/***: refused", TextLine.Of($"cannot open {Source}: refused"));

        await api.Http.PostAsJsonAsync("users", new { name = "ada", role = "viewer", password = "s3cret and then some" })
            .IsAsync(HttpStatusCode.Created);
        await api.Http.PutAsJsonAsync("webhooks/chat", new { url = $"{server.HttpAddress}s3cret" }).IsAsync(HttpStatusCode.OK);
        await server.Api.Http.GetAsync($"channels?token={reader}").IsAsync(HttpStatusCode.Unauthorized);
        using var visitor = new Visitor(server.HttpAddress);
        await visitor.SignInAsync("s3cret", "s3cret").IsAsync(HttpStatusCode.Unauthorized);

        using var viewer =
            new Api(server.HttpAddress, new() { Token = await admin.CreateTokenAsync("v", Role.Viewer, [], null, default) });
        Assert.Single(await api.ItemsAsync("changes"));
        Assert.Empty(await viewer.ItemsAsync("changes"));

        string[] routes = ["channels", "nodes", "users", "tokens", "audit", "changes", "webhooks", "/metrics"];
        var shown = string.Concat(await Task.WhenAll(routes.Select(api.Http.GetStringAsync)));
        var log = (await server.Process.StopAsync()).Errors;
        Assert.Contains("dbug", log);
        Assert.All(["s3cret", sender, reader], secret => Assert.DoesNotContain(secret, shown + log));
    }
}
