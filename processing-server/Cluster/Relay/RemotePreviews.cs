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
    /// <summary>
    /// A picture that no viewer has taken for this long is dropped, so that a new viewer does not start with it.
    /// </summary>
    private static readonly TimeSpan KeptFor = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(20);

    private readonly Lock gate = new();
    private readonly Dictionary<PictureRequest, Fetch> fetches = [];
    private long serial = 1;

    public event Action? Changed;

    /// <summary>Rises with each arrival, and by itself when none is on its way, so that whoever watches asks again.</summary>
    public long Serial
    {
        get
        {
            lock (gate)
            {
                foreach (var (request, _) in fetches.Where(fetch => fetch.Value.IsIdle(time)))
                {
                    fetches.Remove(request);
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
        var request = new PictureRequest(channel, new PreviewSize(PreviewSize.StepFor(width)).Width, Lossless: true);
        var (picture, number) = Latest(request);
        var frame = picture is null ? null : StillPacking.Unpack(picture.Bytes);
        frame?.PixelAspect = picture!.PixelAspect;
        return (frame, number);
    }

    private (RemotePicture? Picture, long Serial) Latest(PictureRequest request)
    {
        lock (gate)
        {
            var fetch = fetches.GetValueOrDefault(request) ?? (fetches[request] = new Fetch());
            fetch.WantedAt = time.GetTimestamp();
            if (!fetch.IsUnderWay)
            {
                fetch.IsUnderWay = true;
                _ = Task.Run(() => FetchAsync(request, fetch));
            }

            return (fetch.Picture, fetch.Picture is null ? serial : fetch.Serial);
        }
    }

    private async Task FetchAsync(PictureRequest request, Fetch fetch)
    {
        RemotePicture? picture = null;
        while (picture is null && owner.IsHeard && (Changed is not null || time.GetElapsedTime(fetch.WantedAt) < KeptFor))
        {
            picture = await owner.AskAsync(peer => peer.PictureAsync(request, fetch.Picture?.Serial ?? 0), default);
            if (picture is null)
            {
                await Task.Delay(RetryAfter, time);
            }
        }

        lock (gate)
        {
            fetch.IsUnderWay = false;
            if (picture is not null)
            {
                serial++;
                fetch.Picture = picture;
                fetch.Serial = serial;
                fetch.WantedAt = time.GetTimestamp();
            }
        }

        Changed?.Invoke();
    }

    private sealed class Fetch
    {
        public RemotePicture? Picture { get; set; }

        public long Serial { get; set; }

        public long WantedAt { get; set; }

        public bool IsUnderWay { get; set; }

        public bool IsIdle(TimeProvider time) => !IsUnderWay && time.GetElapsedTime(WantedAt) > KeptFor;
    }
}
