using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.AspNetCore.ResponseCompression;
using Microsoft.OpenApi;

namespace Framewatch.Server;

/// <summary>What all routes share: JSON, errors, limits, compression, the OpenAPI document and the health checks.</summary>
internal static class ApiFeature
{
    public const string Prefix = "/api/v1";

    public static void AddApi(this IServiceCollection services)
    {
        services.AddRouting().AddProblemDetails().AddRateLimiter(_ => { });
        services.AddOptions<RateLimiterOptions>().Configure<ServerSettings>(ApiLimits.Configure);
        services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions));
        services.AddResponseCompression(options =>
            options.MimeTypes = [.. ResponseCompressionDefaults.MimeTypes, "text/csv", "image/svg+xml"]);
        services.AddOpenApi(options =>
        {
            options.AddDocumentTransformer((document, _, _) =>
            {
                document.Info = new OpenApiInfo { Title = "Framewatch", Version = ServerIdentity.Version };
                document.Servers = [];
                return Task.CompletedTask;
            });

            // The generator cannot see through the converters that write times and series.
            options.AddSchemaTransformer((schema, context, _) =>
            {
                var type = context.JsonTypeInfo.Type;
                if (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
                {
                    schema.Type = type == typeof(DateTimeOffset)
                        ? JsonSchemaType.String
                        : JsonSchemaType.String | JsonSchemaType.Null;
                    schema.Format = "date-time";
                }
                else if (type == typeof(float?[]))
                {
                    schema.Type = JsonSchemaType.Array | JsonSchemaType.Null;
                    schema.Items = new OpenApiSchema { Type = JsonSchemaType.Number | JsonSchemaType.Null };
                }

                return Task.CompletedTask;
            });
        });
    }

    /// <summary>Sets up the request pipeline, and returns the group that features add their routes to.</summary>
    public static RouteGroupBuilder MapApi(this WebApplication app)
    {
        app.UseResponseCompression();
        app.UseWhen(context => context.Request.Path.StartsWithSegments(Prefix), api => api.UseMiddleware<Problems>());
        app.UseRouting();
        app.UseRateLimiter();
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        app.MapHealthChecks("/readyz");
        app.MapOpenApi($"{Prefix}/openapi.json");
        return app.MapGroup(Prefix).ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
    }
}
