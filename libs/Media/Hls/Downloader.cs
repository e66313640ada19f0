using System.Text;

namespace Framewatch.Media;

/// <summary>Opens what playlists name through FFmpeg's protocols, with the input's options and the server's cookies.</summary>
internal sealed class Downloader(MediaInput input, CancellationToken cancellation)
{
    private const int MaxPlaylistBytes = 32 << 20;
    private const int KeyBytes = 16;

    private (string Address, string Hex)? key;
    private string? cookies;

    /// <summary>How long a server may be silent.</summary>
    public TimeSpan Timeout { get; set; } = 2 * Demuxer.SegmentedTimeouts * input.StallTimeout;

    /// <exception cref="MediaException">With the bare cause, such as the HTTP status.</exception>
    public Download Open(Resource resource)
    {
        using var options = InputPlan.ProtocolOptions(input).Set("cookies", cookies);
        options.Set(InputPlan.Whitelist, InputPlan.ProtocolsFor(input));
        if (resource.Key is { } address)
        {
            options.Set("key", KeyAt(address)).Set("iv", $"{resource.Vector:x32}");
        }

        options.Set("offset", resource.Range?.Start).Set("end_offset", resource.Range?.End);
        var download = new Download(resource, options, Timeout, cancellation);
        cookies = download.Feed.Property("cookies") ?? cookies;
        return download;
    }

    public Playlist Load(string address)
    {
        using var download = Open(new Resource(address));
        return Parse(download.ReadAll(MaxPlaylistBytes), download.Feed, address);
    }

    /// <summary>Reads a playlist that is open already, since some addresses are good for one request only.</summary>
    public Playlist Load(ProtocolFeed feed, string address)
    {
        cookies = feed.Property("cookies");
        return Parse(Download.ReadAll(buffer => feed.Read(buffer), MaxPlaylistBytes), feed, address);
    }

    private static Playlist Parse(byte[] bytes, ProtocolFeed feed, string address) => Playlist.Begins(bytes)
        ? Playlist.Parse(Encoding.UTF8.GetString(bytes), feed.Property("location") ?? address)
        : throw new MediaException("the answer is no playlist");

    private string KeyAt(string address)
    {
        if (key?.Address != address)
        {
            try
            {
                using var download = Open(new Resource(address));
                key = download.ReadAll(KeyBytes) is { Length: KeyBytes } bytes
                    ? (address, Convert.ToHexString(bytes))
                    : throw new MediaException($"it is shorter than {KeyBytes} bytes");
            }
            catch (MediaException error)
            {
                throw new MediaException($"its key cannot be read: {error.Message}");
            }
        }

        return key.Value.Hex;
    }
}
