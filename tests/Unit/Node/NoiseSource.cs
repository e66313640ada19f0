using Framewatch.Frames;
using Framewatch.Node;
using Framewatch.Protos;

namespace Framewatch.UnitTests.Node;

/// <summary>Makes frames of noise, which does not pack, marked with their numbers; and unpacks them as a server would.</summary>
internal sealed class NoiseSource : IDisposable
{
    public static readonly PictureFormat Small = new(32, 16);
    public static readonly PictureFormat Large = new(320, 180);

    private readonly FramePool pool = new();
    private Frame? previous;

    public long Captured { get; private set; }

    public void Capture(int frames, PictureFormat format, OutboxFeeder feeder)
    {
        for (var end = Captured + frames; Captured < end; Captured++)
        {
            using var frame = pool.Rent(format);
            var random = new Random((int)Captured);
            for (var y = 0; y < format.Height; y++)
            {
                random.NextBytes(frame[0].Row(y));
            }

            frame[0].Row(0)[0] = (byte)Captured;
            frame.Number = Captured;
            feeder.Add(frame, DateTimeOffset.UnixEpoch);
        }
    }

    /// <summary>The next frame has none before it.</summary>
    public void NewStream()
    {
        previous?.Dispose();
        previous = null;
    }

    /// <summary>Gives the frame's number.</summary>
    public long Unpack(CapturedFrame message)
    {
        var packed = PackedFrame.Parse(message.Picture.Memory);
        var frame = pool.Rent(packed.Format);
        packed.Unpack(frame, previous);
        Assert.Equal((byte)message.Number, frame[0].Row(0)[0]);
        NewStream();
        previous = frame;
        return message.Number;
    }

    public void Dispose()
    {
        NewStream();
        pool.Dispose();
    }
}
