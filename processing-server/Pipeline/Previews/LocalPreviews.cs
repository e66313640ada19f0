using System.Buffers;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// A channel's latest picture. Nothing is encoded until somebody asks, and then once for each size, however many ask.
/// Whoever is slow simply gets a later picture.
/// </summary>
internal sealed class LocalPreviews(TimeProvider time) : IPreviewSource, IDisposable
{
    // Full motion is 25 or 30 pictures a second; 50 and 60 are halved.
    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(30);

    // Previews give way when analysis falls behind.
    private static readonly TimeSpan Behind = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan SpacingWhenBehind = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan UnusedAfter = TimeSpan.FromSeconds(30);

    private readonly Lock latestGate = new();
    private readonly Dictionary<(int Width, int Quality), Encoding> encodings = [];
    private Frame? latest;
    private MeasuredFrame latestMeasured;
    private long offered;
    private long serial;
    private long encoded;

    /// <summary>There is a newer picture.</summary>
    public event Action? Changed;

    /// <summary>Rises with each picture; 0 before the first.</summary>
    public long Serial => Volatile.Read(ref serial);

    /// <summary>How many JPEGs have been made.</summary>
    public long Encoded => Volatile.Read(ref encoded);

    /// <param name="frame">Retained if it is taken.</param>
    /// <param name="measured">Its result.</param>
    /// <param name="age">The time since its capture; null for a file that is sent as fast as it goes.</param>
    public void Offer(Frame frame, MeasuredFrame measured, TimeSpan? age)
    {
        lock (latestGate)
        {
            var tooSoon = age < Behind
                ? (frame.Time - latest?.Time)?.Duration() < Spacing
                : time.GetElapsedTime(offered) < SpacingWhenBehind;
            if (tooSoon && latestMeasured.Run == measured.Run)
            {
                return;
            }

            latest?.Dispose();
            latest = frame.Retain();
            latestMeasured = measured;
            offered = time.GetTimestamp();
            serial++;
        }

        Changed?.Invoke();
    }

    /// <summary>
    /// The latest picture at this size, or null if there is none. It may encode, so call it through
    /// <see cref="PreviewWorkers"/>.
    /// </summary>
    public Preview? Take(PreviewSize size)
    {
        lock (encodings)
        {
            var (held, measured, number) = Hold();
            using var frame = held;
            if (frame is null)
            {
                return null;
            }

            var (width, height) = PreviewEncoder.Fit(frame, size.Width);
            if (!encodings.TryGetValue((width, size.Quality), out var encoding))
            {
                encoding = new Encoding();
                encodings[(width, size.Quality)] = encoding;
            }

            if (encoding.Serial != number)
            {
                encoding.Jpeg.ResetWrittenCount();
                encoding.Jpeg.Write(encoding.Encoder.Encode(frame, width, height, size.Quality));
                encoding.Serial = number;
                encoded++;
            }

            encoding.Used = time.GetTimestamp();
            var buffer = ArrayPool<byte>.Shared.Rent(Preview.Headroom + encoding.Jpeg.WrittenCount);
            encoding.Jpeg.WrittenSpan.CopyTo(buffer.AsSpan(Preview.Headroom));
            return new Preview(number, measured, buffer, encoding.Jpeg.WrittenCount);
        }
    }

    public ValueTask<Preview?> TakeAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel) =>
        workers.RunAsync(() => Take(size), cancel);

    public (Frame? Frame, long Serial) Hold(int width)
    {
        var (frame, _, number) = Hold();
        return (frame, number);
    }

    /// <summary>Frees the encoders of sizes that nobody looks at any more.</summary>
    public void Sweep() => Remove(UnusedAfter);

    public void Dispose()
    {
        lock (latestGate)
        {
            latest?.Dispose();
            latest = null;
        }

        Remove(TimeSpan.Zero);
    }

    /// <summary>The latest picture itself, which the caller disposes.</summary>
    public (Frame? Frame, MeasuredFrame Measured, long Serial) Hold()
    {
        lock (latestGate)
        {
            return (latest?.Retain(), latestMeasured, serial);
        }
    }

    private void Remove(TimeSpan unused)
    {
        lock (encodings)
        {
            foreach (var (key, encoding) in encodings.Where(entry => time.GetElapsedTime(entry.Value.Used) >= unused).ToList())
            {
                encodings.Remove(key);
                encoding.Encoder.Dispose();
            }
        }
    }

    private sealed class Encoding
    {
        public PreviewEncoder Encoder { get; } = new();

        public ArrayBufferWriter<byte> Jpeg { get; } = new();

        public long Serial { get; set; }

        public long Used { get; set; }
    }
}
