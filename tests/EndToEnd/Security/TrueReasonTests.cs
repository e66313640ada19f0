using System.Net;
using System.Net.Http.Json;
using Framewatch.Server;
using Grpc.Core;

namespace Framewatch.EndToEndTests;

/// <summary>Where access is the cause, the server says so.</summary>
public sealed class TrueReasonTests
{
    [Fact]
    public async Task A_revoked_token_is_the_channels_reason_and_refused_nodes_are_listed()
    {
        await using var server = await TestServer.StartAsync();
        var token = await server.TokenAsync(Role.Node, "rack", "news");
        using var admin = server.With(await server.TokenAsync(Role.Admin));
        await Assert.ThrowsAsync<RpcException>(() => ScriptedNode.ConnectAsync(server.GrpcAddress, "sport", token: token));
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", token: token);

        await admin.AcceptsAsync("DELETE", "tokens/rack");
        await admin.ChannelAsync("news", channel => $"{channel["reason"]}".Contains("token has been revoked"));
        await Assert.ThrowsAsync<RpcException>(() => ScriptedNode.ConnectAsync(server.GrpcAddress, "news", token: token));

        var refused = await Wait.ForAsync(() => admin.ItemsAsync("refused-nodes"), items => items.Length == 2);
        Assert.Contains("'rack' has been revoked", $"{refused[0]["reason"]}");
        Assert.Contains("may not send the channel 'sport'", $"{refused[1]["reason"]}");
    }

    [Fact]
    public async Task A_lock_out_is_not_called_a_wrong_password_and_a_removed_admins_tokens_are_named()
    {
        await using var server = await TestServer.StartAsync(
            change: settings => settings with { Limits = settings.Limits with { SignInsPerMinute = 100 } });
        await server.AddUserAsync("ana", Role.Admin);
        using var ana = await Visitor.SignedInAsync(server.HttpAddress, "ana");
        await ana.Http.PostAsJsonAsync("tokens", new { name = "ci", role = "admin" }).IsAsync(HttpStatusCode.Created);
        Task<string> ChangeAsync(string current) => ana.Http
            .PutAsJsonAsync("session/password", new { current, password = "another long password" })
            .IsAsync(HttpStatusCode.BadRequest);

        for (var attempt = 1; attempt < Passwords.TriesBeforeLockOut; attempt++)
        {
            Assert.Contains("is wrong", await ChangeAsync("guess"));
        }

        await ChangeAsync("guess");
        Assert.Contains("locked your account", await ChangeAsync(Accounts.Password));

        using var admin = server.With(await server.TokenAsync(Role.Admin));
        await admin.AcceptsAsync("DELETE", "users/ana");
        Assert.EndsWith("user_removed|ana|tokens that they made are still valid: ci (admin)", (await admin.AuditAsync())[^1]);
    }
}
