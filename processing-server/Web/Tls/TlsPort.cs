using Framewatch.Server.Cluster;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Framewatch.Server.Web;

internal static class TlsPort
{
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(10);

    private static readonly byte[] PlainHttpAnswer =
        [.. "HTTP/1.1 400 Bad Request\r\nConnection: close\r\nContent-Length: 34\r\n\r\nThis port uses TLS; use https://.\n"u8];

    /// <summary>An HTTP/2 GOAWAY frame with the error INADEQUATE_SECURITY (RFC 9113, sections 6.8 and 7).</summary>
    private static readonly byte[] PlainGrpcAnswer = [0, 0, 8, 7, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC];

    public static void UseTls(this ListenOptions port)
    {
        var certificate = port.ApplicationServices.GetRequiredService<ServerCertificate>();
        var time = port.ApplicationServices.GetRequiredService<TimeProvider>();
        var answer = port.Protocols == HttpProtocols.Http2 ? PlainGrpcAnswer : PlainHttpAnswer;
        port.Use(next => connection => TurnPlainAwayAsync(connection, answer, next, time));
        port.UseHttps(new TlsHandshakeCallbackOptions
        {
            HandshakeTimeout = HandshakeTimeout,
            OnConnection = _ => ValueTask.FromResult(certificate.HandshakeOptions()),
        });
    }

    /// <summary>A client that forgot the s in https would otherwise see only a closed connection.</summary>
    private static async Task TurnPlainAwayAsync(
        ConnectionContext connection, byte[] answer, ConnectionDelegate next, TimeProvider time)
    {
        const byte TlsHandshake = 0x16;
        var (input, output) = (connection.Transport.Input, connection.Transport.Output);
        try
        {
            using var timeout = new CancellationTokenSource(HandshakeTimeout, time);
            var first = (await input.ReadAsync(timeout.Token)).Buffer;
            var isTls = first.FirstSpan is [TlsHandshake, ..];
            input.AdvanceTo(first.Start);
            if (!isTls)
            {
                await output.WriteAsync(answer, timeout.Token);

                // Closing while the client still writes would reset the connection, and lose the answer.
                await input.CopyToAsync(Stream.Null, timeout.Token);
                return;
            }
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            return;
        }

        await next(connection);
    }
}
