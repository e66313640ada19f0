using System.Diagnostics;

namespace Framewatch.Media;

/// <summary>Keeps the place in a playlist of segments, and loads a live one again as it grows.</summary>
internal sealed class PlaylistFollower
{
    /// <summary>RFC 8216, 6.3.3: a player starts no nearer to the end of a live playlist.</summary>
    public const int LiveEdge = 3;

    private readonly Downloader downloader;
    private readonly string address;
    private long loadedAt = Stopwatch.GetTimestamp();
    private long next;

    public PlaylistFollower(Downloader downloader, string address, Playlist playlist, int fromEnd)
    {
        this.downloader = downloader;
        this.address = address;
        Playlist = playlist;
        IsLive = !playlist.HasEnded;
        next = IsLive ? Math.Max(playlist.First, playlist.End - fromEnd) : playlist.First;
        Splices = playlist.Discontinuities + playlist.Segments.Take(Index).Count(segment => segment.IsDiscontinuity);
        Duration = IsLive ? null : new TimeSpan(playlist.Segments.Sum(segment => segment.Duration.Ticks));
    }

    public Playlist Playlist { get; private set; }

    public bool IsLive { get; }

    public TimeSpan? Duration { get; }

    /// <summary>The discontinuities passed so far. Picture and sound belong together where theirs are equal.</summary>
    public long Splices { get; private set; }

    public bool IsAtEnd => Playlist.HasEnded && next >= Playlist.End;

    public bool IsAtNewest => !Playlist.HasEnded && next == Playlist.End - 1;

    /// <summary>Why the playlist could not be loaded last time.</summary>
    public string? Problem { get; private set; }

    private int Index => (int)(next - Playlist.First);

    /// <summary>The next segment, or null if none is listed yet.</summary>
    /// <exception cref="MediaException">We were so slow that it has left the playlist.</exception>
    public MediaSegment? Peek()
    {
        var age = Stopwatch.GetElapsedTime(loadedAt);
        if (!Playlist.HasEnded && age >= Playlist.TargetDuration / (next < Playlist.End ? 1 : 2))
        {
            Reload(wasWaiting: next >= Playlist.End && age < 2 * Playlist.TargetDuration);
        }

        return next < Playlist.End ? Playlist.Segments[Index] : null;
    }

    public void Advance()
    {
        Splices += Playlist.Segments[Index].IsDiscontinuity ? 1 : 0;
        next++;
    }

    private void Reload(bool wasWaiting)
    {
        Playlist fresh;
        try
        {
            fresh = downloader.Load(address);
            Problem = null;
        }
        catch (MediaException error)
        {
            Problem = $"the playlist cannot be read: {error.Message}";
            return;
        }
        finally
        {
            loadedAt = Stopwatch.GetTimestamp();
        }

        // A cache may give a copy that is a few segments old. Numbers further back come from an encoder that has restarted.
        var restarted = fresh.End + LiveEdge < next;
        if (fresh.Segments.Count == 0 || (!restarted && fresh.End < Playlist.End))
        {
            return;
        }

        if (next < fresh.First && !wasWaiting)
        {
            throw new MediaException("segments left the playlist before this machine had read them", MediaProblem.Overrun);
        }

        Playlist = fresh;
        if (restarted || next < fresh.First)
        {
            next = fresh.First;
            fresh.Segments[0] = fresh.Segments[0] with { IsDiscontinuity = true };
        }
    }
}
