using System.Buffers;
using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Framewatch.Harness;

/// <summary>A frame's values as they reached a viewer. <c>AgeMs</c> counts from its capture.</summary>
internal sealed record LiveValues(uint Channel, uint Frame, byte State, Half[] Values, double AgeMs);

internal sealed record LivePreview(uint Channel, uint Frame, int Width, int Bytes, double AgeMs);

/// <summary>A viewer of the live socket, written from <c>docs/api.md</c>. It keeps all that it hears.</summary>
internal sealed class LiveClient : IAsyncDisposable
{
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
    private readonly SemaphoreSlim sending = new(1);
    private int metrics;

    public ConcurrentQueue<JsonNode> Texts { get; } = new();

    public ConcurrentQueue<LiveValues> Values { get; } = new();

    public ConcurrentQueue<LivePreview> Previews { get; } = new();

    /// <summary>Whole messages of sound levels.</summary>
    public ConcurrentQueue<byte[]> Levels { get; } = new();

    public bool Acknowledges { get; set; } = true;

    /// <summary>Completes when the socket closes, with the server's status if it gave one.</summary>
    public Task<WebSocketCloseStatus?> Closed { get; private set; } = null!;

    /// <summary>Connects, and waits for the hello.</summary>
    public static async Task<LiveClient> ConnectAsync(Uri server, params (string Name, string Value)[] headers)
    {
        var client = new LiveClient();
        Array.ForEach(headers, header => client.socket.Options.SetRequestHeader(header.Name, header.Value));
        await client.socket.ConnectAsync(new UriBuilder(server) { Scheme = "ws", Path = "/api/v1/live" }.Uri, default);
        client.Closed = Task.Run(client.ListenAsync);
        await Wait.UntilAsync(() => !client.Texts.IsEmpty);
        return client;
    }

    public IEnumerable<JsonNode> OfType(string type) => Texts.Where(text => (string?)text["type"] == type);

    public Task ViewAsync(int width, params IEnumerable<string> channels) =>
        SendAsync(
            JsonSerializer.SerializeToUtf8Bytes(
                new { type = "view", tiles = channels.Select(channel => new { channel, width }) }));

    public async Task SendAsync(byte[] text)
    {
        await sending.WaitAsync();
        try
        {
            await socket.SendAsync(text, WebSocketMessageType.Text, true, default);
        }
        finally
        {
            sending.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        socket.Dispose();
        await Closed;
    }

    private static double AgeOf(double capturedMs) =>
        (DateTimeOffset.UtcNow - DateTimeOffset.UnixEpoch).TotalMilliseconds - capturedMs;

    private async Task<WebSocketCloseStatus?> ListenAsync()
    {
        var message = new ArrayBufferWriter<byte>();
        try
        {
            while (await socket.ReceiveAsync(message.GetMemory(64 << 10), default)
                is { MessageType: not WebSocketMessageType.Close } part)
            {
                message.Advance(part.Count);
                if (part.EndOfMessage)
                {
                    if (Read(part.MessageType, message.WrittenSpan) is { } sequence && Acknowledges)
                    {
                        await SendAsync(JsonSerializer.SerializeToUtf8Bytes(new { type = "ack", sequence }));
                    }

                    message.ResetWrittenCount();
                }
            }

            await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
        }
        catch (Exception error) when (error is WebSocketException or ObjectDisposedException or OperationCanceledException)
        {
            // Cut, by either side.
        }

        return socket.CloseStatus;
    }

    /// <summary>Returns the sequence number of a preview.</summary>
    private uint? Read(WebSocketMessageType type, ReadOnlySpan<byte> message)
    {
        if (type == WebSocketMessageType.Text)
        {
            var text = JsonNode.Parse(message)!;
            metrics = text["metrics"]?.AsArray().Count ?? metrics;
            Texts.Enqueue(text);
        }
        else if (message[0] == 1)
        {
            ReadValues(message[1..]);
        }
        else if (message[0] == 2)
        {
            Levels.Enqueue(message.ToArray());
        }
        else
        {
            var jpeg = message[(23 + (((message[21] * message[22]) + 7) / 8))..];
            var width = ReadUInt16BigEndian(jpeg[(jpeg.IndexOf<byte>([0xFF, 0xC0, 0x00, 0x11]) + 7)..]);
            Previews.Enqueue(new LivePreview(
                ReadUInt32LittleEndian(message[5..]), ReadUInt32LittleEndian(message[9..]), width, jpeg.Length,
                AgeOf(ReadDoubleLittleEndian(message[13..]))));
            return ReadUInt32LittleEndian(message[1..]);
        }

        return null;
    }

    private void ReadValues(ReadOnlySpan<byte> rest)
    {
        while (!rest.IsEmpty)
        {
            var (frames, channel) = (ReadUInt16LittleEndian(rest), ReadUInt32LittleEndian(rest[2..]));
            var (first, captured) = (ReadUInt32LittleEndian(rest[6..]), ReadDoubleLittleEndian(rest[10..]));
            rest = rest[18..];
            for (var frame = 0u; frame < frames; frame++, rest = rest[(3 + (2 * metrics))..])
            {
                var values = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, Half>(rest.Slice(3, 2 * metrics)).ToArray();
                Values.Enqueue(
                    new LiveValues(channel, first + frame, rest[2], values, AgeOf(captured + ReadUInt16LittleEndian(rest))));
            }
        }
    }
}
