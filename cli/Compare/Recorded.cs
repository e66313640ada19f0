using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>A recording whose frames are asked for by number. Going back reads it again from its start.</summary>
internal sealed class Recorded(MediaInput input, CancellationToken cancellation) : IDisposable
{
    private MediaReader? reader;
    private Frame? current;

    /// <summary>Reads the whole recording.</summary>
    public List<Thumbnail> Thumbnails()
    {
        if (input.Kind != InputKind.File || DiskFile.IsPipe(input))
        {
            throw new CommandException($"{input}: compare reads a recording twice, so it must be a file");
        }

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
            _ = Next() ?? throw new CommandException($"{input}: the file changed while it was read");
        }

        return current;
    }

    public void Dispose()
    {
        current?.Dispose();
        reader?.Dispose();
        (current, reader) = (null, null);
    }

    private Frame? Next()
    {
        try
        {
            current?.Dispose();
            current = null;
            return current = (reader ??= MediaReader.Open(input, cancellation)).Read();
        }
        catch (MediaException error)
        {
            throw CommandException.For(input, error);
        }
    }
}
