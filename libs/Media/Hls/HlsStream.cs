namespace Framewatch.Media;

/// <summary>
/// The variant of an HLS stream that is measured, with its sound if that comes apart. We follow the playlists ourselves,
/// since FFmpeg's reader skips missing segments without a word and decodes an advert with the programme's header.
/// </summary>
/// <param name="Pictures">The variant's segments.</param>
/// <param name="Sound">Those of the chosen sound track, unless it is in the variant's.</param>
/// <param name="SoundIsChosen">The ladder names the sound tracks, so the user's choice has been made there.</param>
/// <param name="Place">The variant's place in the ladder, from 0.</param>
internal sealed record HlsStream(SegmentFeed Pictures, SegmentFeed? Sound, bool SoundIsChosen, int Place)
{
    /// <summary>Null for what only FFmpeg's own reader can decrypt.</summary>
    public static HlsStream? Open(MediaInput input, ProtocolFeed feed, string address, CancellationToken cancellation)
    {
        var downloader = new Downloader(input, cancellation);
        var top = downloader.Load(feed, address);
        var variant = Choose(top.Variants.Count > 0 ? top.Variants : [new Variant(top.Address, 0, null, null, true)], input);
        var pictures = Follow(variant.Address, top.Variants.Count > 0 ? null : top, PlaylistFollower.LiveEdge);
        var sounds = input.Sound is null ? top.Sounds.FindAll(sound => sound.Group == variant.SoundGroup) : [];
        var chosen = sounds.Count > 0 ? SoundLabel.Choose([.. sounds.Select(sound => sound.Label)], input.SoundTrack) : null;

        // The two playlists do not grow at the same moment, and sound that comes too early is simply dropped.
        var apart = chosen is { } index && sounds[index].Address is { } own
            ? Follow(own, null, PlaylistFollower.LiveEdge + 1)
            : null;
        return pictures.List.Playlist.EncryptsSamples || apart?.List.Playlist.EncryptsSamples == true
            ? null
            : new HlsStream(pictures, apart, chosen is not null, Math.Max(0, top.Variants.IndexOf(variant)));

        SegmentFeed Follow(string url, Playlist? loaded, int fromEnd)
        {
            try
            {
                var list = new PlaylistFollower(downloader, url, loaded ?? downloader.Load(url), fromEnd);
                return new SegmentFeed(list, downloader, input, cancellation);
            }
            catch (MediaException error)
            {
                throw new MediaException($"a playlist of the ladder cannot be read: {error.Message}");
            }
        }
    }

    /// <summary>Variants count as programmes from 0, as they do in FFmpeg.</summary>
    private static Variant Choose(List<Variant> variants, MediaInput input)
    {
        if (input.Program is { } number)
        {
            return variants.ElementAtOrDefault(number)
                ?? throw MediaException.NoProgramme(number, Enumerable.Range(0, variants.Count));
        }

        var fitting = variants.FindAll(variant => input.Variant is null || variant.Size == input.Variant);
        var sizesAreKnown = fitting.TrueForAll(variant => !variant.HasVideo || variant.Size is not null);
        return fitting.MaxBy(variant => (variant.HasVideo, sizesAreKnown ? Area(variant) : 0, variant.Bandwidth))
            ?? throw MediaException.NoVariant(input.Variant!.Value, variants.Select(variant => variant.Size ?? default));

        static long Area(Variant variant) => variant.Size is var (width, height) ? (long)width * height : 0;
    }
}
