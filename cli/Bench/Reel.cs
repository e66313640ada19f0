using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>Frames of one format in memory, as 8-bit 4:2:0 and numbered from 0, so that no timing includes decoding.</summary>
internal sealed class Reel(string name) : IDisposable
{
    private readonly List<Frame> frames = [];
    private readonly FrameConverter converter = new();
    private readonly FramePool pool = new(spares: 0);

    public string Name => name;

    public IReadOnlyList<Frame> Frames => frames;

    public PictureFormat Format => frames[0].Format;

    /// <exception cref="CommandException">The input cannot be used.</exception>
    public static Reel Read(string location, int count, CancellationToken cancellation)
    {
        var input = new MediaInput(location);
        var reel = new Reel(Path.GetFileName(input.ToString()));
        try
        {
            using var reader = MediaReader.Open(input, cancellation);
            while (reel.frames.Count < count && reader.Read() is { } next)
            {
                using var frame = next;
                var first = reel.frames.Count == 0 ? frame.Format : reel.Format;
                reel.Add(frame, new PictureFormat(first.Width, first.Height, Scan: first.Scan));
            }

            return reel.frames.Count > 0 ? reel : throw new CommandException($"{input}: it has no picture");
        }
        catch (MediaException error)
        {
            reel.Dispose();
            throw CommandException.For(input, error);
        }
    }

    /// <summary>The samples of a frame with no padding, plane after plane.</summary>
    public static byte[] Flatten(Frame frame)
    {
        using var bytes = new MemoryStream(frame.Format.RawBytes);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                bytes.Write(frame[plane].Row(y));
            }
        }

        return bytes.GetBuffer();
    }

    /// <summary>Adds a copy of a frame, scaled to a format.</summary>
    public void Add(Frame frame, PictureFormat format)
    {
        using var scaled = converter.Convert(frame, format);
        var copy = pool.Rent(format);
        (copy.Number, copy.Time) = (frames.Count, frames.Count * copy.Duration);
        frames.Add(copy);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < copy[plane].Height; y++)
            {
                scaled[plane].Row(y).CopyTo(copy[plane].Row(y));
            }
        }
    }

    /// <summary>A copy in another size, played a number of times over.</summary>
    public Reel Scaled(PictureFormat format, int times = 1)
    {
        var reel = new Reel(name);
        for (var i = 0; i < times * frames.Count; i++)
        {
            reel.Add(i < frames.Count ? frames[i] : reel.frames[i - frames.Count], format);
        }

        return reel;
    }

    public void Dispose()
    {
        frames.ForEach(frame => frame.Dispose());
        converter.Dispose();
        pool.Dispose();
    }
}
