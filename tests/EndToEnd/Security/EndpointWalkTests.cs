using System.Net;
using System.Net.Http.Headers;
using Framewatch.Server;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Framewatch.EndToEndTests;

/// <summary>
/// Calls every registered endpoint as every role and as nobody. What each should need is written here, apart from what the
/// routes say of themselves: viewers read, engineers change, and anything else must be listed.
/// </summary>
public sealed class EndpointWalkTests
{
    private const string SignOut = "DELETE /api/v1/session";

    private static readonly string[] Open =
    [
        "GET /healthz", "POST /healthz", "GET /readyz", "POST /readyz",
        "POST /grpc.health.v1.Health/Check", "POST /grpc.health.v1.Health/Watch", "POST /grpc.health.v1.Health/List",
        "GET /api/v1/session", "POST /api/v1/session", "GET /api/v1/session/oidc",
    ];

    private static readonly string[] AdminAreas = ["users", "tokens", "audit", "node-address", "webhooks"];

    private static readonly Dictionary<string, Role> Exceptions = new()
    {
        ["POST /api/v1/servers/{name}/drain"] = Role.Admin,
        ["DELETE /api/v1/servers/{name}/drain"] = Role.Admin,
        ["POST /framewatch.v1.Ingest/Send"] = Role.Node,
        ["POST /framewatch.v1.LiveResults/Watch"] = Role.Viewer,
        ["POST /grpc.reflection.v1.ServerReflection/ServerReflectionInfo"] = Role.Viewer,
        ["POST /grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"] = Role.Viewer,
        ["DELETE /api/v1/channels/{name}"] = Role.Admin,
        ["PUT /api/v1/session/password"] = Role.Viewer,
        [SignOut] = Role.Viewer,
    };

    private static readonly Dictionary<Role, Role[]> Admitted = new()
    {
        [Role.Viewer] = [Role.Viewer, Role.Engineer, Role.Admin],
        [Role.Engineer] = [Role.Engineer, Role.Admin],
        [Role.Admin] = [Role.Admin],
        [Role.Node] = [Role.Node],
    };

    [Fact]
    public async Task Every_endpoint_admits_its_roles_and_nobody_else()
    {
        await using var server = await TestServer.StartAsync(
            change: settings => settings with { Limits = new() { RequestsPerSecond = 100_000, SignInsPerMinute = 10_000 } });
        var endpoints = server.Get<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>().ToList();
        Assert.Empty(
            endpoints.Where(endpoint => endpoint.Metadata.GetMetadata<AccessRule>() is null).Select(one => one.DisplayName));
        var calls = endpoints
            .SelectMany(endpoint => (endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"])
                .Select(method => new Call(method, endpoint)))
            .OrderBy(call => call.Name == SignOut).ToList();
        Assert.Contains(calls, call => call.Name == "GET /metrics");
        Assert.Contains(calls, call => call.IsGrpc);

        List<string> wrong = [];
        foreach (var role in Enum.GetValues<Role>())
        {
            using var bearer = server.With(await server.TokenAsync(role));
            await WalkAsync($"a token of {role}", bearer.Http, role);
            if (role != Role.Node)
            {
                await server.AddUserAsync(role.Name(), role);
                using var user = await Visitor.SignedInAsync(server.HttpAddress, role.Name());
                await WalkAsync($"a user of {role}", user.Http, role);
            }
        }

        using var nobody = new Visitor(server.HttpAddress);
        await nobody.SessionAsync();
        await WalkAsync("nobody", nobody.Http, null);
        nobody.Http.DefaultRequestHeaders.Authorization = new("Bearer", "fw_madeUp");
        nobody.Http.DefaultRequestHeaders.Accept.ParseAdd("text/html");
        await WalkAsync("a wrong token", nobody.Http, null);
        Assert.True(wrong.Count == 0, string.Join('\n', wrong));

        async Task WalkAsync(string who, HttpClient client, Role? role)
        {
            foreach (var call in calls)
            {
                var expected = Needed(call) is not { } needed ? "admitted"
                    : role is not { } held ? "unknown"
                    : Admitted[needed].Contains(held) ? "admitted" : "forbidden";
                if (await call.SendAsync(client, server) is var outcome && outcome != expected)
                {
                    wrong.Add($"{call.Name} as {who}: {outcome}, and should be {expected}");
                }
            }
        }
    }

    private static Role? Needed(Call call)
    {
        var reads = call.Method is "GET" or "HEAD";
        var isPageFile = call.Route is "" or "/icon.svg" || call.Route.StartsWith("/assets/", StringComparison.Ordinal);
        return Open.Contains(call.Name) || (reads && isPageFile) ? null
            : Exceptions.TryGetValue(call.Name, out var role) ? role
            : call.Route.Split('/') is ["", "api", "v1", var area, ..] && AdminAreas.Contains(area) ? Role.Admin
            : reads ? Role.Viewer : Role.Engineer;
    }

    private sealed record Call(string Method, RouteEndpoint Endpoint)
    {
        public string Route => Endpoint.RoutePattern.RawText!.TrimEnd('/');

        public string Name => $"{Method} {Route}";

        public bool IsGrpc => Endpoint.Metadata.GetMetadata<GrpcMethodMetadata>() is not null;

        /// <summary>The names exist nowhere and the body is no JSON, so a call that is admitted changes nothing.</summary>
        public async Task<string> SendAsync(HttpClient client, TestServer server)
        {
            var path =
                string.Join('/', Endpoint.RoutePattern.PathSegments.Select(segment => string.Concat(segment.Parts.Select(Fill))));
            using var request =
                new HttpRequestMessage(new(Method), new Uri(IsGrpc ? server.GrpcAddress : server.HttpAddress, path));
            if (IsGrpc)
            {
                (request.Version, request.VersionPolicy) = (HttpVersion.Version20, HttpVersionPolicy.RequestVersionExact);
                request.Content = new ByteArrayContent([]) { Headers = { ContentType = new("application/grpc") } };
            }
            else if (Method is not ("GET" or "HEAD"))
            {
                request.Content = new StringContent("{", new MediaTypeHeaderValue("application/json"));
            }

            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            var status =
                response.Headers.TryGetValues("grpc-status", out var grpc) ? grpc.Single() : $"{(int)response.StatusCode}";
            return status switch
            {
                "401" or "16" => "unknown",
                "403" or "7" => "forbidden",
                "429" or "500" => $"failed with {status}",
                _ => "admitted",
            };
        }

        private static string Fill(RoutePatternPart part) => part switch
        {
            RoutePatternLiteralPart literal => literal.Content,
            RoutePatternSeparatorPart separator => separator.Content,
            RoutePatternParameterPart { ParameterPolicies: [{ Content: "guid" }] } => $"{Guid.Empty}",
            _ => "404",
        };
    }
}
