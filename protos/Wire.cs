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
        Facts = FactsOf(frame),
        Picture = UnsafeByteOperations.UnsafeWrap(picture),
    };

    /// <summary>Gives <paramref name="frame"/> all that the message says about it, except the picture.</summary>
    public static void Describe(Frame frame, CapturedFrame message)
    {
        frame.Number = message.Number;
        frame.Time = TimeSpan.FromTicks(message.TimeTicks);
        frame.Duration = TimeSpan.FromTicks(message.DurationTicks);
        frame.PixelAspect = message.PixelAspect;
        var facts = message.Facts;
        frame.Colour = facts is null
            ? ColourSpace.Unspecified
            : ColourSpace.Of(facts.ColourMatrix, facts.ColourTransfer, facts.ColourPrimaries);
        frame.SourceTime = facts is { HasPictureTicks: true } ? TimeSpan.FromTicks(facts.PictureTicks) : null;
        frame.HasDecoderErrors = facts is { DecoderErrors: true };
        frame.Sound = message.Sound is { } sound
            ? new SoundBlock(sound.SampleRate, sound.Channels, MemoryMarshal.Cast<byte, short>(sound.Samples.Span).ToArray())
            {
                Speakers = (Speakers)sound.Speakers,
                SourceTime = facts is { HasSoundTicks: true } ? TimeSpan.FromTicks(facts.SoundTicks) : null,
            }
            : null;
    }

    public static PictureFormat ToFormat(FrameFormat format) => new(
        format.Width, format.Height, (ChromaLayout)format.Chroma, format.BitDepth, format.FullRange, (Scan)format.FieldOrder);

    private static SourceFacts FactsOf(Frame frame)
    {
        var facts = new SourceFacts
        {
            DecoderErrors = frame.HasDecoderErrors,
            ColourMatrix = (int)frame.Colour.Matrix,
            ColourTransfer = (int)frame.Colour.Transfer,
            ColourPrimaries = (int)frame.Colour.Primaries,
        };
        if (frame.SourceTime is { } picture)
        {
            facts.PictureTicks = picture.Ticks;
        }

        if (frame.Sound?.SourceTime is { } sound)
        {
            facts.SoundTicks = sound.Ticks;
        }

        return facts;
    }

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
