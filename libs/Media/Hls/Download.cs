using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>One resource on its way in. It is read as it comes, so that a long segment holds up no frame.</summary>
internal sealed class Download : IDisposable
{
    private readonly Watchdog watchdog;
    private readonly TimeSpan timeout;
    private readonly long length;
    private readonly bool isRange;
    private long read;

    public Download(Resource resource, OptionSet options, TimeSpan timeout, CancellationToken cancellation)
    {
        this.timeout = timeout;
        watchdog = new Watchdog(cancellation);
        watchdog.Allow(timeout);
        var address = resource.Key is null ? resource.Address : $"crypto:{resource.Address}";
        var feed = ProtocolFeed.Open(address, options, watchdog, out var error);
        if (feed is null)
        {
            watchdog.Dispose();
            throw Failure(error);
        }

        Feed = feed;
        isRange = resource.Range is not null;
        length = resource.Range is var (start, end) ? end - start : feed.Length;
        if (resource.Range is { } range && resource.Address.StartsWith("file:", StringComparison.Ordinal))
        {
            feed.Seek(range.Start, 0);
        }
    }

    public ProtocolFeed Feed { get; }

    /// <summary>The share that has not been read, as far as is known.</summary>
    public double Rest => length > 0 ? Math.Max(0, 1 - (double)read / length) : 1;

    public bool HasGivenBytes => read > 0;

    public static byte[] ReadAll(Func<byte[], int> read, int limit)
    {
        using var all = new MemoryStream();
        var buffer = new byte[16 << 10];
        int count;
        while (all.Length <= limit && (count = read(buffer)) > 0)
        {
            all.Write(buffer, 0, count);
        }

        return all.Length <= limit ? all.ToArray() : throw new MediaException($"it is longer than {limit} bytes");
    }

    public byte[] ReadAll(int limit) => ReadAll(buffer => Read(buffer), limit);

    /// <summary>Zero at the end.</summary>
    public int Read(Span<byte> buffer)
    {
        watchdog.Allow(timeout);
        var wanted = isRange ? (int)Math.Min(buffer.Length, length - read) : buffer.Length;
        var count = wanted <= 0 ? ffmpeg.AVERROR_EOF : Feed.Read(buffer[..wanted]);
        read += Math.Max(0, count);
        return count > 0 ? count : count == ffmpeg.AVERROR_EOF ? 0 : throw Failure(count);
    }

    public void Dispose()
    {
        Feed.Dispose();
        watchdog.Dispose();
    }

    private MediaException Failure(int error)
    {
        watchdog.ThrowIfCancelled();
        return new MediaException(
            watchdog.Expired ? $"no answer for {timeout.TotalSeconds:0.#} s"
            : FFmpegLog.TakeHttpStatus() is { } status ? $"HTTP {status}"
            : FFmpegLibrary.Describe(error));
    }
}
