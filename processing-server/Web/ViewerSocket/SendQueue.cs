using System.Buffers;
using System.Net.WebSockets;
using System.Threading.Channels;

namespace Framewatch.Server.Web;

/// <summary>One viewer's queue of messages. Posting never waits, so a slow viewer holds up nobody else.</summary>
internal sealed class SendQueue
{
    // About a minute of values for 16 channels. Previews are bounded by their own window.
    private const int MostBytes = 2 << 20;

    private readonly Channel<Entry> entries = Channel.CreateUnbounded<Entry>(
        new UnboundedChannelOptions { SingleReader = true });
    private readonly TaskCompletionSource overflow = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long bytes;

    /// <summary>The viewer is too slow even for values. None is ever skipped, so its socket must be closed.</summary>
    public Task Overflowed => overflow.Task;

    public void Post(byte[] message, bool text)
    {
        if (Interlocked.Add(ref bytes, message.Length) > MostBytes || Overflowed.IsCompleted)
        {
            overflow.TrySetResult();
            return;
        }

        entries.Writer.TryWrite(new Entry(message, text, null));
    }

    /// <summary>Queues a preview, and returns <paramref name="rented"/> to the shared pool once it is sent.</summary>
    public void Post(ReadOnlyMemory<byte> message, byte[] rented) => entries.Writer.TryWrite(new Entry(message, false, rented));

    /// <summary>
    /// Sends until <paramref name="stop"/>, which lets the message under way finish; <paramref name="abort"/> does not.
    /// </summary>
    public async Task SendAsync(WebSocket socket, CancellationToken stop, CancellationToken abort)
    {
        while (await entries.Reader.ReadAsync(stop) is var entry)
        {
            await socket.SendAsync(
                entry.Message, entry.Text ? WebSocketMessageType.Text : WebSocketMessageType.Binary, true, abort);
            if (entry.Rented is { } rented)
            {
                ArrayPool<byte>.Shared.Return(rented);
            }
            else
            {
                Interlocked.Add(ref bytes, -entry.Message.Length);
            }
        }
    }

    private readonly record struct Entry(ReadOnlyMemory<byte> Message, bool Text, byte[]? Rented);
}
