using System.Runtime.InteropServices;
using Framewatch.Frames;
using Google.Protobuf;

namespace Framewatch.Protos;

/// <summary>Converts between frames and their messages.</summary>
public static class Wire
{
    public static long ToMicroseconds(DateTimeOffset time) =>
        (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset FromMicroseconds(long utc) =>
        DateTimeOffset.UnixEpoch.AddTicks(utc * TimeSpan.TicksPerMicrosecond);

    /// <summary>
    /// The message for a frame. <paramref name="picture"/> is wrapped, not copied, so it must stay as it is for as
    /// long as the message may be written.
    /// </summary>
    public static CapturedFrame ToMessage(Frame frame, ReadOnlyMemory<byte> picture, DateTimeOffset captured) => new()
    {
        Number = frame.Number,
        Format = ToMessage(frame.Format),
        TimeTicks = frame.Time.Ticks,
        DurationTicks = frame.Duration.Ticks,
        PixelAspect = frame.PixelAspect,
        CaptureUtcUs = ToMicroseconds(captured),
        Sound = frame.Sound is { } sound ? ToMessage(sound) : null,
        Picture = UnsafeByteOperations.UnsafeWrap(picture),
    };

    /// <summary>Gives <paramref name="frame"/> all that the message says about it, except the picture.</summary>
    public static void Describe(Frame frame, CapturedFrame message)
    {
        frame.Number = message.Number;
        frame.Time = TimeSpan.FromTicks(message.TimeTicks);
        frame.Duration = TimeSpan.FromTicks(message.DurationTicks);
        frame.PixelAspect = message.PixelAspect;
        frame.Sound = message.Sound is { } sound
            ? new SoundBlock(sound.SampleRate, sound.Channels, MemoryMarshal.Cast<byte, short>(sound.Samples.Span).ToArray())
            {
                Speakers = (Speakers)sound.Speakers,
            }
            : null;
    }

    public static PictureFormat ToFormat(FrameFormat format) => new(
        format.Width, format.Height, (ChromaLayout)format.Chroma, format.BitDepth, format.FullRange, (Scan)format.FieldOrder);

    private static FrameFormat ToMessage(PictureFormat format) => new()
    {
        Width = format.Width,
        Height = format.Height,
        Chroma = (ChromaFormat)format.Chroma,
        BitDepth = format.BitDepth,
        FullRange = format.FullRange,
        FieldOrder = (FieldOrder)format.Scan,
    };

    private static FrameSound ToMessage(SoundBlock sound) => new()
    {
        SampleRate = sound.SampleRate,
        Speakers = (ulong)sound.Speakers,
        Channels = sound.Channels,
        Samples = ByteString.CopyFrom(MemoryMarshal.AsBytes(sound.Samples.Span)),
    };
}
