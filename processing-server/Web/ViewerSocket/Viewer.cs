using System.Net.WebSockets;
using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

/// <summary>One live socket.</summary>
internal sealed class Viewer
{
    private const int MostTiles = 64;
    private const int MostMessageBytes = 32 << 10;

    // Twice the acknowledgements of a full mosaic in full motion.
    private const int MostMessagesPerSecond = 4000;
    private const WebSocketCloseStatus TryAgainLater = (WebSocketCloseStatus)1013;

    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly TimeProvider time;

    public Viewer(ChannelRegistry registry, PreviewWorkers workers, TimeProvider time)
    {
        this.time = time;
        Previews = new PreviewPump(SendQueue, registry, workers, time);
    }

    public SendQueue SendQueue { get; } = new();

    public PreviewPump Previews { get; }

    /// <summary>Serves the socket until either side closes it.</summary>
    public async Task RunAsync(WebSocket socket, byte[] hello, CancellationToken stopping)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using var abort = new CancellationTokenSource(Timeout.InfiniteTimeSpan, time);
        var sending = SendAsync(socket, hello, stop.Token, abort.Token);
        var pumping = Task.Run(() => Previews.RunAsync(stop.Token), CancellationToken.None);
        var receiving = ReceiveAsync(socket, abort.Token);
        var first = await Task.WhenAny(sending, pumping, receiving, SendQueue.Overflowed);
        var (status, reason) = first == SendQueue.Overflowed ? (TryAgainLater, "The link is too slow for the values.")
            : receiving.IsCompletedSuccessfully ? await receiving
            : stopping.IsCancellationRequested ? (WebSocketCloseStatus.EndpointUnavailable, "The server is stopping.")
            : (WebSocketCloseStatus.InternalServerError, "The server failed.");

        await stop.CancelAsync();
        abort.CancelAfter(CloseTimeout);
        await Task.WhenAll(sending, pumping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Previews.View([]);
        await CloseAsync(socket, status, reason, receiving, abort.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await abort.CancelAsync();
        if (pumping.IsFaulted)
        {
            await pumping;
        }
    }

    private static async Task CloseAsync(
        WebSocket socket, WebSocketCloseStatus status, string reason, Task receiving, CancellationToken abort)
    {
        // Waiting for the client's own close keeps the reason from being lost in a reset.
        await socket.CloseOutputAsync(status, reason, abort);
        await receiving;
        await socket.CloseAsync(status, reason, abort);
    }

    private async Task SendAsync(WebSocket socket, byte[] hello, CancellationToken stop, CancellationToken abort)
    {
        await socket.SendAsync(hello, WebSocketMessageType.Text, true, abort);
        await SendQueue.SendAsync(socket, stop, abort);
    }

    /// <summary>Returns how the socket is to be closed.</summary>
    private async Task<(WebSocketCloseStatus, string)> ReceiveAsync(WebSocket socket, CancellationToken abort)
    {
        var buffer = new byte[MostMessageBytes + 1];
        var length = 0;
        var second = time.GetTimestamp();
        var messages = 0;
        while (await socket.ReceiveAsync(buffer.AsMemory(length), abort) is { MessageType: not WebSocketMessageType.Close } part)
        {
            length += part.Count;
            if (time.GetElapsedTime(second).TotalSeconds >= 1)
            {
                second = time.GetTimestamp();
                messages = 0;
            }

            messages++;
            if (length > MostMessageBytes)
            {
                return (WebSocketCloseStatus.MessageTooBig, $"A message may have {MostMessageBytes} bytes.");
            }

            if (messages > MostMessagesPerSecond)
            {
                return (WebSocketCloseStatus.PolicyViolation, $"A client may send {MostMessagesPerSecond} messages a second.");
            }

            if (part.EndOfMessage)
            {
                if (Handle(buffer.AsSpan(0, length)) is { } problem)
                {
                    return (WebSocketCloseStatus.PolicyViolation, problem);
                }

                length = 0;
            }
        }

        return (WebSocketCloseStatus.NormalClosure, "");
    }

    /// <summary>Returns what is wrong with the message, if anything. Types from later releases are ignored.</summary>
    private string? Handle(ReadOnlySpan<byte> json)
    {
        Command? command;
        try
        {
            command = JsonSerializer.Deserialize<Command>(json, ApiJson.Options);
        }
        catch (JsonException)
        {
            return "A message must be a JSON object, as docs/api.md describes.";
        }

        switch (command)
        {
            case { Type: "ack", Sequence: { } sequence }:
                Previews.Acknowledge(sequence);
                return null;
            case { Type: "view", Tiles: { Length: <= MostTiles } tiles }
                when tiles.All(tile => tile is { Channel: not null, Width: >= 0 }):
                Previews.View(tiles);
                return null;
            default:
                return command?.Type switch
                {
                    "ack" => "An ack needs a sequence.",
                    "view" => $"A view needs tiles: up to {MostTiles}, each with a channel and a width.",
                    _ => null,
                };
        }
    }

    private sealed record Command(string? Type, uint? Sequence, TileRequest[]? Tiles);
}
