using Grpc.Core;

namespace Framewatch.Server.Web;

/// <summary>Answers a request that is not let in, in the caller's own protocol.</summary>
internal static class Denial
{
    private const string GrpcType = "application/grpc";

    public static bool IsGrpc(HttpRequest request) =>
        HttpProtocol.IsHttp2(request.Protocol) && request.ContentType?.StartsWith(GrpcType, StringComparison.Ordinal) == true;

    public static Task WriteAsync(HttpContext context, int status, string detail)
    {
        var response = context.Response;
        if (!IsGrpc(context.Request))
        {
            if (status == StatusCodes.Status401Unauthorized)
            {
                response.Headers.WWWAuthenticate = "Bearer";
            }

            return Problems.WriteAsync(context, status, detail);
        }

        var code = status switch
        {
            StatusCodes.Status401Unauthorized => StatusCode.Unauthenticated,
            StatusCodes.Status429TooManyRequests => StatusCode.ResourceExhausted,
            StatusCodes.Status503ServiceUnavailable => StatusCode.Unavailable,
            _ => StatusCode.PermissionDenied,
        };

        // A gRPC status is a phrase that a client puts after its own words.
        var phrase = char.ToLowerInvariant(detail[0]) + detail[1..].TrimEnd('.');
        response.ContentType = GrpcType;
        response.Headers.GrpcStatus = $"{(int)code}";
        response.Headers.GrpcMessage = Uri.EscapeDataString(phrase);
        return Task.CompletedTask;
    }
}
