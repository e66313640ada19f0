using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>Frames of one format in memory, as 8-bit 4:2:0 and numbered from 0, so that no timing includes decoding.</summary>
internal sealed class LoadedClip(string name) : IDisposable
{
    private readonly List<Frame> frames = [];
    private readonly FrameConverter converter = new();
    private readonly FramePool pool = new(spares: 0);

    public string Name => name;

    public IReadOnlyList<Frame> Frames => frames;

    public PictureFormat Format => frames[0].Format;

    /// <exception cref="CommandException">The input cannot be used.</exception>
    public static LoadedClip Read(string location, int count, CancellationToken cancellation)
    {
        var input = new MediaInput(location);
        var clip = new LoadedClip(Path.GetFileName(input.ToString()));
        try
        {
            using var reader = MediaReader.Open(input, cancellation);
            while (clip.frames.Count < count && reader.Read() is { } next)
            {
                using var frame = next;
                var first = clip.frames.Count == 0 ? frame.Format : clip.Format;
                clip.Add(frame, new PictureFormat(first.Width, first.Height, Scan: first.Scan));
            }

            return clip.frames.Count > 0 ? clip : throw new CommandException($"{input}: it has no picture");
        }
        catch (MediaException error)
        {
            clip.Dispose();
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
        copy.Number = frames.Count;
        copy.Time = frames.Count * copy.Duration;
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
    public LoadedClip Scaled(PictureFormat format, int times = 1)
    {
        var clip = new LoadedClip(name);
        for (var i = 0; i < times * frames.Count; i++)
        {
            clip.Add(i < frames.Count ? frames[i] : clip.frames[i - frames.Count], format);
        }

        return clip;
    }

    public void Dispose()
    {
        frames.ForEach(frame => frame.Dispose());
        converter.Dispose();
        pool.Dispose();
    }
}
