namespace Framewatch.Media;

/// <summary>Where a <see cref="ByteSource"/> gets its bytes. Errors are FFmpeg's negative codes.</summary>
internal interface IByteFeed : IDisposable
{
    /// <summary>Not above zero for a pipe or a live stream.</summary>
    long Length { get; }

    /// <summary>A web server may state a length and still refuse ranges.</summary>
    bool CanSeek => false;

    /// <summary>Waits for at least one byte.</summary>
    int Read(Span<byte> buffer);

    long Seek(long offset, int whence);

    /// <summary>Opens an input that is one run of bytes. Null if that fails.</summary>
    static IByteFeed? Open(InputPlan plan, OptionSet options, Watchdog watchdog, out int error)
    {
        error = 0;
        if (plan.IsStandardInput)
        {
            // FFmpeg's pipe protocol takes these, so scripts may give them. They change nothing that is read.
            options.Remove("blocksize");
            options.Remove("rw_timeout");
            return new StandardInputFeed(watchdog);
        }

        return ProtocolFeed.Open(plan.Url, options, watchdog, out error);
    }
}
