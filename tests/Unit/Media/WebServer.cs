using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Framewatch.UnitTests.Media;

/// <summary>Serves a workshop's folder on loopback, with no ranges and no media types, as the plainest servers do.</summary>
internal sealed class WebServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Workshop shop;
    private readonly X509Certificate2? certificate;

    public WebServer(Workshop shop, X509Certificate2? certificate = null)
    {
        (this.shop, this.certificate) = (shop, certificate);
        listener.Start();
        new Thread(Accept) { IsBackground = true }.Start();
    }

    /// <summary>Answers by file name, in place of the folder's.</summary>
    public ConcurrentDictionary<string, Action<Stream>> Answers { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    public string this[string path] => $"{(certificate is null ? "http" : "https")}://{listener.LocalEndpoint}/{path}";

    public static Action<Stream> Text(string text) => link => link.Write(Encoding.ASCII.GetBytes(text));

    public static Action<Stream> Status(int status, string headers = "") =>
        Text($"HTTP/1.1 {status} Whatever\r\n{headers}Content-Length: 0\r\n\r\n");

    public static Action<Stream> Body(byte[] body, int? claimed = null) =>
        Text($"HTTP/1.1 200 OK\r\nContent-Length: {claimed ?? body.Length}\r\n\r\n") + (link => link.Write(body));

    public void Dispose() => listener.Dispose();

    private void Accept()
    {
        try
        {
            while (listener.AcceptTcpClient() is var client)
            {
                new Thread(() => Serve(client)) { IsBackground = true }.Start();
            }
        }
        catch (Exception error) when (error is SocketException or InvalidOperationException)
        {
            // The test is over.
        }
    }

    private void Serve(TcpClient client)
    {
        try
        {
            using var connection = client;
            using Stream link = certificate is null ? client.GetStream() : new SslStream(client.GetStream());
            (link as SslStream)?.AuthenticateAsServer(certificate!);
            using var reader = new StreamReader(link);
            var request = "";
            while (reader.ReadLine() is { Length: > 0 } line)
            {
                request += line + "\n";
            }

            Requests.Enqueue(request);
            var name = Path.GetFileName(request.Split(' ').ElementAtOrDefault(1) ?? "");
            var path = shop.PathOf(name);
            (Answers.GetValueOrDefault(name) ?? (File.Exists(path) ? Body(File.ReadAllBytes(path)) : Status(404)))(link);
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            // FFmpeg hangs up when it has read enough.
        }
    }
}
