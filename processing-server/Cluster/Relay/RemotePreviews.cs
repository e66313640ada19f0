using System.Buffers;
using Framewatch.Frames;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>
/// The pictures of a channel on another server. Taking one never waits for that server: it gives what has arrived and
/// sends for the next. So pictures cross at the rate of the quickest viewer, once for each size, and not at all for none.
/// </summary>
internal sealed class RemotePreviews(string channel, Peer owner, TimeProvider time) : IPreviewSource
{
    /// <summary>A picture that nobody has come for in this time is too old to begin with.</summary>
    private static readonly TimeSpan KeptFor = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly Dictionary<PictureRequest, Order> orders = [];
    private long serial = 1;

    public event Action? Changed;

    /// <summary>Rises with each arrival, and by itself when none is on its way, so that whoever watches asks again.</summary>
    public long Serial
    {
        get
        {
            lock (gate)
            {
                foreach (var (wish, _) in orders.Where(order => order.Value.IsIdle(time)))
                {
                    orders.Remove(wish);
                    serial++;
                }

                return serial;
            }
        }
    }

    public ValueTask<Preview?> TakeAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel)
    {
        if (Latest(new PictureRequest(channel, size.Width, size.Lean)) is not ({ } picture, var number))
        {
            return default;
        }

        var buffer = ArrayPool<byte>.Shared.Rent(Preview.Headroom + picture.Bytes.Length);
        picture.Bytes.CopyTo(buffer, Preview.Headroom);
        return new(new Preview(number, picture.Frame.ToMeasured([]), buffer, picture.Bytes.Length));
    }

    public (Frame? Frame, long Serial) Hold(int width)
    {
        var wish = new PictureRequest(channel, new PreviewSize(PreviewSize.StepFor(width)).Width, Lossless: true);
        var (picture, number) = Latest(wish);
        var frame = picture is null ? null : StillPacking.Unpack(picture.Bytes);
        frame?.PixelAspect = picture!.PixelAspect;
        return (frame, number);
    }

    private (RemotePicture? Picture, long Serial) Latest(PictureRequest wish)
    {
        lock (gate)
        {
            var order = orders.GetValueOrDefault(wish) ?? (orders[wish] = new Order());
            order.WantedAt = time.GetTimestamp();
            if (!order.IsUnderWay)
            {
                order.IsUnderWay = true;
                _ = Task.Run(() => FetchAsync(wish, order));
            }

            return (order.Picture, order.Picture is null ? serial : order.Serial);
        }
    }

    private async Task FetchAsync(PictureRequest wish, Order order)
    {
        RemotePicture? picture = null;
        while (picture is null && owner.IsHeard && (Changed is not null || time.GetElapsedTime(order.WantedAt) < KeptFor))
        {
            picture = await owner.AskAsync(peer => peer.PictureAsync(wish, order.Picture?.Serial ?? 0), default);
            await Task.Delay(picture is null ? KeptFor / 100 : default, time);
        }

        lock (gate)
        {
            order.IsUnderWay = false;
            (order.Picture, order.Serial) = picture is null ? (order.Picture, order.Serial) : (picture, ++serial);
            order.WantedAt = picture is null ? order.WantedAt : time.GetTimestamp();
        }

        Changed?.Invoke();
    }

    private sealed class Order
    {
        public RemotePicture? Picture { get; set; }

        public long Serial { get; set; }

        public long WantedAt { get; set; }

        public bool IsUnderWay { get; set; }

        public bool IsIdle(TimeProvider time) => !IsUnderWay && time.GetElapsedTime(WantedAt) > KeptFor;
    }
}
