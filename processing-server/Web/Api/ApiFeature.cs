using Framewatch.Server.Model;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.AspNetCore.ResponseCompression;
using Microsoft.OpenApi;

namespace Framewatch.Server.Web;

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
        {
            // Safe under TLS: another site's requests come without the cookie, and no answer repeats a lasting secret.
            options.EnableForHttps = true;
            options.MimeTypes = [.. ResponseCompressionDefaults.MimeTypes, "text/csv", "image/svg+xml"];
        });
        services.AddOpenApi(options =>
        {
            options.AddDocumentTransformer((document, _, _) =>
            {
                document.Info = new OpenApiInfo { Title = "Framewatch", Version = ServerIdentity.Version };
                document.Servers = [];
                document.AddComponent<IOpenApiSecurityScheme>(
                    "token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
                document.Security = [new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
                return Task.CompletedTask;
            });

            options.AddOperationTransformer((operation, context, _) =>
            {
                var rule = context.Description.ActionDescriptor.EndpointMetadata.OfType<AccessRule>().LastOrDefault();
                var role = (rule ?? AccessRule.Unstated).For(context.Description.HttpMethod!);
                operation.Description = $"{operation.Description} Role needed: {role?.Name() ?? "none"}.".TrimStart();
                if (role is null)
                {
                    operation.Security = [];
                }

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
        app.UseMiddleware<RefusedNodes>();
        app.UseMiddleware<RequestFilter>();
        app.UseResponseCompression();
        app.UseWhen(context => context.Request.Path.StartsWithSegments(Prefix), api => api.UseMiddleware<Problems>());
        app.UseRouting();
        app.UseRateLimiter();
        app.UseAuthentication();
        app.UseMiddleware<AccessMiddleware>();
        app.UseMiddleware<CostlyRequests>();
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false }).AllowAnybody();
        app.MapHealthChecks("/readyz").AllowAnybody();
        app.MapOpenApi($"{Prefix}/openapi.json").Allow(Role.Viewer);
        return app.MapGroup(Prefix).Audited().ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status401Unauthorized).ProducesProblem(StatusCodes.Status403Forbidden)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
    }
}
