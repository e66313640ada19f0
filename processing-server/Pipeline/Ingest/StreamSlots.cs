using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>Lets one stream at a time have each channel, and no more channels in all than the limit.</summary>
internal sealed class StreamSlots(ServerSettings settings, TimeProvider time)
{
    // Long enough for the server to notice that a node which was killed and started again has left its old stream.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Slot> taken = [];

    public int Count => taken.Count;

    public static RpcException Taken(string channel, string node) => new(new Status(
        StatusCode.AlreadyExists,
        $"the node '{node}' is already sending the channel '{channel}'; stop it, or name this channel otherwise"));

    /// <summary>The streams that have a channel and are not on their way out.</summary>
    public List<Sender> Senders()
    {
        lock (taken)
        {
            return [.. taken.Values.Where(slot => slot.MovingTo is null).Select(slot => slot.Sender)];
        }
    }

    /// <summary>Ends the channel's stream once what it has sent is stored, and sends its node to another server.</summary>
    public void PassOn(string channel, string url)
    {
        lock (taken)
        {
            if (taken.GetValueOrDefault(channel) is { Sender.Hello.Movable: true } slot)
            {
                slot.MovingTo = url;
                slot.Evict();
            }
        }
    }

    /// <summary>Takes the channel, from an earlier stream of the same run or from a silent node if need be.</summary>
    /// <exception cref="RpcException">Another node is sending it, or the server is full.</exception>
    public async Task<Slot> TakeAsync(Sender sender, CancellationToken cancel)
    {
        var hello = sender.Hello;
        for (var waited = false; ; waited = true)
        {
            Slot? holder;
            lock (taken)
            {
                if (!taken.TryGetValue(hello.Channel, out holder))
                {
                    if (taken.Count >= settings.Limits.Channels)
                    {
                        throw new RpcException(new Status(
                            StatusCode.ResourceExhausted,
                            $"the server carries its limit of {settings.Limits.Channels} channels; raise limits.channels, or "
                            + "use another server"));
                    }

                    taken[hello.Channel] = new Slot(this, sender);
                    return taken[hello.Channel];
                }
            }

            if (holder.Sender.Hello.RunId == hello.RunId || holder.Sender.Link.Silence > ChannelStatus.SilentAfter)
            {
                holder.Evict();
                await holder.Released.WaitAsync(cancel);
            }
            else if (waited)
            {
                throw Taken(hello.Channel, holder.Sender.Hello.Node);
            }
            else
            {
                await Task.WhenAny(holder.Released, Task.Delay(Grace, time, cancel));
            }
        }
    }

    internal sealed class Slot(StreamSlots slots, Sender sender) : IDisposable
    {
        private readonly TaskCompletionSource released = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly CancellationTokenSource eviction = new();

        public Sender Sender => sender;

        /// <summary>The url of the server that the channel is being passed on to; empty if it must ask for one again.</summary>
        public string? MovingTo { get; set; }

        public Task Released => released.Task;

        /// <summary>A newer stream is waiting for the channel, or another server is to have it.</summary>
        public CancellationToken Evicted => eviction.Token;

        public void Evict()
        {
            lock (slots.taken)
            {
                if (!Released.IsCompleted)
                {
                    _ = eviction.CancelAsync();
                }
            }
        }

        public void Dispose()
        {
            lock (slots.taken)
            {
                slots.taken.Remove(sender.Hello.Channel);
                released.SetResult();
                eviction.Dispose();
            }
        }
    }
}
