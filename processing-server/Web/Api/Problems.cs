using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Settings;

namespace Framewatch.Server.Web;

/// <summary>Turns every failure of an API request into problem details.</summary>
internal sealed partial class Problems(RequestDelegate next, ILogger<Problems> log)
{
    public static Task WriteAsync(HttpContext context, int status, string detail, int? version = null)
    {
        var more = version is null ? null : new Dictionary<string, object?> { ["version"] = version };
        return TypedResults.Problem(detail, statusCode: status, extensions: more).ExecuteAsync(context);
    }

    public async Task InvokeAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        try
        {
            await next(context);
            if (response is { HasStarted: false, StatusCode: >= 400, ContentType: null })
            {
                await WriteAsync(context, response.StatusCode, response.StatusCode switch
                {
                    StatusCodes.Status413PayloadTooLarge =>
                        $"The body is larger than the limit of {ApiLimits.MaxBodyBytes} bytes.",
                    StatusCodes.Status415UnsupportedMediaType => "Send the body as application/json.",
                    StatusCodes.Status400BadRequest => "The request could not be read.",
                    _ when LacksName(request) => "A name in the address is empty; give one.",
                    _ => $"There is no route {request.Method} {request.Path}; {ApiFeature.Prefix}/openapi.json lists them.",
                });
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone, and nobody is left to tell.
        }
        catch (Exception error) when (!response.HasStarted)
        {
            var (status, detail) = Explain(error);
            response.Clear();
            await WriteAsync(context, status, detail, (error as Refusal)?.Version);
        }
    }

    private static bool LacksName(HttpRequest request) => request.Path.Value is { } path
        && (path.Contains("//", StringComparison.Ordinal) || (path.EndsWith('/') && !AccessRule.Reads(request.Method)));

    private (int Status, string Detail) Explain(Exception error)
    {
        switch (error)
        {
            case Refusal refusal:
                return (refusal.Status, refusal.Message);
            case SettingsException:
                return (StatusCodes.Status400BadRequest, error.Message);
            case BadHttpRequestException { InnerException: JsonException json } bad:
                return (bad.StatusCode, $"The body is not the JSON that this route takes, at {json.Path}.");
            case BadHttpRequestException bad:
                return (bad.StatusCode, BindingFailure.Reword(bad.Message));
            case var _ when Database.IsFailure(error):
                LogDatabaseFailed(Database.Describe(error));
                return (
                    StatusCodes.Status503ServiceUnavailable,
                    "The database did not answer; the server's log has the cause. Try again.");
            default:
                LogFailed(error);
                return (StatusCodes.Status500InternalServerError, "The server failed; its log has the cause.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "A request could not use the database: {Cause}")]
    private partial void LogDatabaseFailed(string cause);

    [LoggerMessage(LogLevel.Error, "A request failed")]
    private partial void LogFailed(Exception error);
}
