using System.Net;
using System.Net.Http.Json;
using System.Net.WebSockets;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class SignInTests
{
    private static readonly object EmptyGroup = new { channels = Array.Empty<string>() };

    [Fact]
    public async Task Wrong_passwords_lock_an_account_until_a_reset_and_the_log_holds_no_secret()
    {
        await using var server = await TestServer.StartAsync();
        using var admin = server.With(await server.TokenAsync(Role.Admin, "ops"));
        var weak = new { name = "Zoë", role = "viewer", password = "short" };
        Assert.Contains("12 to 256", await admin.Http.PostAsJsonAsync("users", weak).IsAsync(HttpStatusCode.BadRequest));
        await admin.Http.PostAsJsonAsync("users", new { name = "Zoë", password = Accounts.Password })
            .IsAsync(HttpStatusCode.BadRequest);
        await admin.Http.PostAsJsonAsync("users", new { name = "Zoë", role = "viewer", password = Accounts.Password })
            .IsAsync(HttpStatusCode.Created);
        using var earlier = await Visitor.SignedInAsync(server.HttpAddress, "zoë");

        using var visitor = new Visitor(server.HttpAddress);
        HashSet<string> answers = [await visitor.SignInAsync("typed-my-password", "x").IsAsync(HttpStatusCode.Unauthorized)];
        for (var guess = 0; guess < Passwords.TriesBeforeLockOut; guess++)
        {
            answers.Add(await visitor.SignInAsync("Zoë", $"guess {guess}").IsAsync(HttpStatusCode.Unauthorized));
        }

        answers.Add(await visitor.SignInAsync("Zoë", Accounts.Password).IsAsync(HttpStatusCode.Unauthorized));
        Assert.Single(answers);
        Assert.NotNull(Assert.Single(await admin.ItemsAsync("users"))["locked_until"]);
        await earlier.Http.GetAsync("channels").IsAsync(HttpStatusCode.OK);

        await admin.Http.PutAsJsonAsync("users/Zoë/password", new { password = "a new long password" })
            .IsAsync(HttpStatusCode.OK);
        await earlier.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized);
        await visitor.SignInAsync("Zoë", "a new long password").IsAsync(HttpStatusCode.NoContent);
        var audit = await admin.AuditAsync();
        Assert.Equal(
            [
                "token ops|user_added|Zoë|role viewer",
                "Zoë|signed_in|Zoë|with a password",
                "nobody|sign_in_failed||no such user",
                .. Enumerable.Repeat("nobody|sign_in_failed|Zoë|wrong password", Passwords.TriesBeforeLockOut - 1),
                "nobody|sign_in_failed|Zoë|wrong password; now locked out",
                "nobody|sign_in_failed|Zoë|locked out",
                "token ops|password_set|Zoë|",
                "Zoë|signed_in|Zoë|with a password",
            ],
            audit[1..]);
    }

    [Fact]
    public async Task A_cookie_changes_nothing_without_its_own_antiforgery_token_and_is_dead_after_signing_out()
    {
        await using var server = await TestServer.StartAsync();
        await server.AddUserAsync("ada", Role.Admin);
        await server.Api.Http.PostAsJsonAsync("session", new { name = "ada", password = Accounts.Password })
            .IsAsync(HttpStatusCode.Forbidden);

        // The token that it holds is from before it signed in.
        using var ada = new Visitor(server.HttpAddress);
        await ada.SignInAsync("ada", Accounts.Password).IsAsync(HttpStatusCode.NoContent);
        Assert.Contains("anti-forgery", await ada.Http.PutAsJsonAsync("groups/a", EmptyGroup).IsAsync(HttpStatusCode.Forbidden));
        ada.Http.DefaultRequestHeaders.Clear();
        await ada.Http.DeleteAsync("groups/a").IsAsync(HttpStatusCode.Forbidden);
        await ada.SessionAsync();
        await ada.Http.PutAsJsonAsync("groups/a", EmptyGroup).IsAsync(HttpStatusCode.OK);
        Assert.Contains("PUT /api/v1/groups/a", await ada.Http.GetStringAsync("audit?action=changed&by=ada"));
        await ada.Http.DeleteAsync("users/ADA").IsAsync(HttpStatusCode.Conflict);
        Assert.All(ada.Cookies.GetAllCookies(), cookie => Assert.True(cookie.HttpOnly));

        using var other = await Visitor.SignedInAsync(server.HttpAddress, "ada");
        const string Next = "another long password";
        await ada.Http.PutAsJsonAsync("session/password", new { current = "wrong", password = Next })
            .IsAsync(HttpStatusCode.BadRequest);
        await ada.Http.PutAsJsonAsync("session/password", new { current = Accounts.Password, password = Next })
            .IsAsync(HttpStatusCode.NoContent);
        await other.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized);

        var copied = ada.CookieHeader;
        await using var socket = await LiveClient.ConnectAsync(server.HttpAddress, copied);
        await ada.Http.DeleteAsync("session").IsAsync(HttpStatusCode.NoContent);
        await socket.Closed.WaitAsync(Wait.Limit);
        await Assert.ThrowsAsync<WebSocketException>(() => LiveClient.ConnectAsync(server.HttpAddress, copied));
    }

    [Fact]
    public async Task Servers_on_one_database_share_sign_ins_and_revocations_and_outlast_its_absence()
    {
        await using var one = await TestServer.StartAsync(Engine.Postgres);
        await one.AddUserAsync("eve", Role.Engineer);
        using var eve = await Visitor.SignedInAsync(one.HttpAddress, "eve");
        await using var two = await ProcessingServer.StartAsync(one.Settings with { HttpPort = 0, GrpcPort = 0 });
        var group = new Uri(two.HttpAddress, "/api/v1/groups/a");
        await eve.Http.PutAsJsonAsync(group, EmptyGroup).IsAsync(HttpStatusCode.OK);

        using var admin = one.With(await one.TokenAsync(Role.Admin));
        await admin.Http.PutAsJsonAsync("users/eve/role", new { role = "viewer" }).IsAsync(HttpStatusCode.OK);
        await eve.Http.DeleteAsync(group).IsAsync(HttpStatusCode.Forbidden);

        await using var node = await ScriptedNode.ConnectAsync(two.GrpcAddress, "news", token: await one.TokenAsync(Role.Node));
        await admin.Http.DeleteAsync("tokens/node").IsAsync(HttpStatusCode.NoContent);
        Assert.NotEqual(Grpc.Core.StatusCode.OK, (await node.EndingAsync()).StatusCode);

        await one.Database.SetReachableAsync(false);
        await eve.Http.GetAsync(new Uri(two.HttpAddress, "/api/v1/catalog")).IsAsync(HttpStatusCode.OK);
        await one.Api.Http.GetAsync("catalog").IsAsync(HttpStatusCode.Unauthorized);
        using var newcomer = one.With("fw_madeMeanwhile");
        await newcomer.Http.GetAsync("catalog").IsAsync(HttpStatusCode.ServiceUnavailable);
        await one.Database.SetReachableAsync(true);
    }

    [Fact]
    public async Task An_address_may_try_only_so_often()
    {
        await using var server =
            await TestServer.StartAsync(change: settings => settings with { Limits = new() { SignInsPerMinute = 1 } });
        using var viewer = server.With(await server.TokenAsync(Role.Viewer));
        using var visitor = new Visitor(server.HttpAddress);
        await visitor.SignInAsync("a", "b").IsAsync(HttpStatusCode.Unauthorized);
        Assert.Contains("attempts to sign in", await visitor.SignInAsync("a", "c").IsAsync(HttpStatusCode.TooManyRequests));
        await viewer.Http.GetAsync("channels").IsAsync(HttpStatusCode.OK);
    }
}
