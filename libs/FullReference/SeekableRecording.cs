using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.FullReference;

/// <summary>A recording whose frames are asked for by number. Going back reads it again from its start.</summary>
internal sealed class SeekableRecording(MediaInput input, CancellationToken cancellation) : IDisposable
{
    private MediaReader? reader;
    private Frame? current;

    /// <summary>Reads the whole recording.</summary>
    public List<Thumbnail> Thumbnails()
    {
        List<Thumbnail> thumbnails = [];
        while (Next() is { } frame)
        {
            thumbnails.Add(Thumbnail.Of(frame));
        }

        Dispose();
        return thumbnails;
    }

    /// <summary>Valid until the next call.</summary>
    public Frame At(int number)
    {
        if (number < current?.Number)
        {
            Dispose();
        }

        while (current?.Number != number)
        {
            _ = Next() ?? throw new MediaException($"{input}: the file changed while it was read");
        }

        return current;
    }

    public void Dispose()
    {
        current?.Dispose();
        reader?.Dispose();
        current = null;
        reader = null;
    }

    private Frame? Next()
    {
        try
        {
            current?.Dispose();
            current = null;
            reader ??= MediaReader.Open(input, cancellation);
            current = reader.Read();
            return current;
        }
        catch (MediaException error)
        {
            throw InputErrors.Named(input, error);
        }
    }
}
