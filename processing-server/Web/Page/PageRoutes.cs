using System.Security.Cryptography;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Framewatch.Server.Web;

/// <summary>Serves the monitor's files, which <c>monitor-web/Page.targets</c> embeds in this assembly.</summary>
internal static class PageRoutes
{
    private const string ResourcePrefix = "page";

    public static void MapPage(this WebApplication app)
    {
        var files = typeof(PageRoutes).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith($"{ResourcePrefix}/", StringComparison.Ordinal))
            .Select(Load)
            .ToList();
        var index = files.Single(file => file.Path == "/index.html");
        foreach (var file in files)
        {
            app.MapMethods(file == index ? "/" : file.Path, [HttpMethods.Get, HttpMethods.Head], file.SendAsync)
                .AllowAnybody().ExcludeFromDescription();
        }

        // The page routes by path, so a browser that opens a shared link gets the page. A catch-all route
        // would hide 404 and 405 answers.
        app.Use((context, next) => IsNavigation(context) ? index.SendAsync(context) : next(context));
    }

    public static bool IsNavigation(HttpContext context) =>
        context.GetEndpoint() is null
        && context.Request is var request
        && HttpMethods.IsGet(request.Method)
        && !request.Path.StartsWithSegments("/api")
        && request.GetTypedHeaders().Accept.Any(type => type.MediaType == "text/html");

    private static PageFile Load(string resource)
    {
        using var stream = typeof(PageRoutes).Assembly.GetManifestResourceStream(resource)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        var path = resource[ResourcePrefix.Length..].Replace('\\', '/');
        var type = new FileExtensionContentTypeProvider().TryGetContentType(path, out var known)
            ? known
            : "application/octet-stream";
        return new PageFile(path, type, content);
    }

    private sealed record PageFile(string Path, string Type, byte[] Content)
    {
        private readonly EntityTagHeaderValue tag =
            new($"\"{Convert.ToHexStringLower(SHA256.HashData(Content), 0, 12)}\"", isWeak: true);

        public Task SendAsync(HttpContext context)
        {
            var headers = context.Response.Headers;

            // An asset's name holds a hash of its content.
            headers.CacheControl = Path.StartsWith("/assets/", StringComparison.Ordinal)
                ? "max-age=31536000, immutable"
                : "no-cache";
            return TypedResults.Bytes(Content, Type, entityTag: tag).ExecuteAsync(context);
        }
    }
}
