using System.Net.Sockets;
using Grpc.Core;

namespace Framewatch.Node;

/// <summary>Tells why a call failed. The HTTP/2 error codes are 0xC, INADEQUATE_SECURITY, and 0xD, HTTP_1_1_REQUIRED.</summary>
internal static class LinkErrors
{
    /// <summary>The server itself said nothing: it is down, frozen or cut off.</summary>
    public static bool IsSilence(RpcException error) =>
        error.Status.DebugException is not null || error.StatusCode == StatusCode.Cancelled;

    /// <summary>
    /// Plain HTTP/2 sent to the page's port, or to any other web server, gets an answer in HTTP/1; TLS agrees on no
    /// protocol.
    /// </summary>
    public static bool IsWrongPort(RpcException error) => error.StatusCode == StatusCode.Unimplemented
        || error.Status.DebugException?.GetBaseException() is HttpProtocolException { ErrorCode: 0xD }
        || error.Status.DebugException is HttpRequestException { HttpRequestError: HttpRequestError.VersionNegotiationError }
        || error.Status.DebugException?.GetBaseException().Message is { } cause
            && cause.Contains("no application protocol", StringComparison.Ordinal);

    /// <summary>Why no connection was made, if the cause is the certificate, or TLS at one end only.</summary>
    public static string? TlsProblem(RpcException error) =>
        ServerAccess.CertificateProblem(error.Status.DebugException) ?? error.Status.DebugException?.GetBaseException() switch
        {
            HttpProtocolException { ErrorCode: 0xC } => "the server uses TLS; write its address with https://",
            System.Security.Authentication.AuthenticationException =>
                "this port does not speak TLS; start the server with --tls, or write its address with http://",
            _ => null,
        };

    public static string Describe(RpcException error) => error.Status.DebugException?.GetBaseException() switch
    {
        _ when TlsProblem(error) is { } problem => problem,
        _ when IsWrongPort(error) => "this is not the gRPC port of a Framewatch server, which is 7081 by default",
        SocketException socket => socket.Message,
        HttpProtocolException ping when ping.Message.Contains("ping", StringComparison.Ordinal) => "the server stopped answering",
        _ when error.StatusCode == StatusCode.Cancelled => "the server does not answer",
        { } cause => cause.Message,
        null => error.Status.Detail,
    };
}
