using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Framewatch.Protos;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

/// <summary>Makes credentials as the command line does: in the database, beside the running server.</summary>
internal static class Accounts
{
    public const string Password = "correct horse battery";

    public static Task<Administration> AdministerAsync(this TestServer server) =>
        Administration.OpenAsync(server.Settings, create: false, default);

    public static async Task<string> TokenAsync(this TestServer server, Role role, string? name = null, params string[] channels)
    {
        await using var admin = await server.AdministerAsync();
        return await admin.CreateTokenAsync(name ?? role.Name(), role, channels, null, default);
    }

    public static async Task AddUserAsync(this TestServer server, string name, Role role)
    {
        await using var admin = await server.AdministerAsync();
        await admin.AddUserAsync(name, role, Password, default);
    }

    public static Api With(this TestServer server, string token) =>
        new(server.HttpAddress, new ServerAccess { Token = token, Fingerprints = server.Fingerprint is { } own ? [own] : [] });

    /// <summary>Requires the status, and returns the problem's detail if there is one.</summary>
    public static async Task<string> IsAsync(this Task<HttpResponseMessage> request, HttpStatusCode status)
    {
        using var response = await request;
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == status, $"Expected {status}, and got {response.StatusCode}: {body}");
        return response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            ? (string)JsonNode.Parse(body)!["detail"]!
            : body;
    }

    /// <summary>The audit log, oldest first, as lines of text.</summary>
    public static async Task<string[]> AuditAsync(this Api admin) =>
    [
        .. Enumerable.Reverse(await admin.ItemsAsync("audit"))
            .Select(line => $"{line["by"]}|{line["action"]}|{line["subject"]}|{line["detail"]}"),
    ];
}

/// <summary>A client that keeps cookies and sends the anti-forgery token, as the page does.</summary>
internal sealed class Visitor : IDisposable
{
    public Visitor(Uri server) => Http = new(new SocketsHttpHandler { UseProxy = false, CookieContainer = Cookies })
    {
        BaseAddress = new Uri(server, "/api/v1/"),
    };

    public CookieContainer Cookies { get; } = new();

    public HttpClient Http { get; }

    public (string, string) CookieHeader => ("Cookie", Cookies.GetCookieHeader(Http.BaseAddress!));

    public static async Task<Visitor> SignedInAsync(Uri server, string name)
    {
        var visitor = new Visitor(server);
        await visitor.SignInAsync(name, Accounts.Password).IsAsync(HttpStatusCode.NoContent);
        await visitor.SessionAsync();
        return visitor;
    }

    /// <summary>Also takes the anti-forgery token for later requests.</summary>
    public async Task<JsonNode> SessionAsync()
    {
        var session = (await Http.GetFromJsonAsync<JsonNode>("session"))!;
        Http.DefaultRequestHeaders.Remove(SignInFeature.AntiforgeryHeader);
        Http.DefaultRequestHeaders.Add(SignInFeature.AntiforgeryHeader, (string)session["antiforgery_token"]!);
        return session;
    }

    public async Task<HttpResponseMessage> SignInAsync(string name, string password)
    {
        await SessionAsync();
        return await Http.PostAsJsonAsync("session", new { name, password });
    }

    public void Dispose() => Http.Dispose();
}
