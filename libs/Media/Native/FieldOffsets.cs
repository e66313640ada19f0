using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>
/// Byte offsets, on 64-bit Linux, of the struct fields that move between FFmpeg versions. The bindings describe 7.1 only,
/// so a field that is listed here must never be read through them.
/// </summary>
internal sealed unsafe record FieldOffsets(
    int Duration,
    int ProgramCount,
    int InterruptCallback,
    int StreamId,
    int CodecParameters,
    int TimeBase,
    int Discard,
    int PixelAspect,
    int Timestamp,
    int FrameFlags,
    int? Interlaced,
    int ColorRange,
    int SampleRate,
    int ChannelLayout,
    int DecodeErrors)
{
    public static readonly FieldOffsets V5 = new(72, 132, 200, 4, 208, 16, 52, 128, 344, 316, 188, 320, 208, 448, 376);
    public static readonly FieldOffsets V6 = new(72, 132, 200, 12, 16, 32, 68, 128, 344, 316, 188, 320, 208, 448, 376);
    public static readonly FieldOffsets V7 = new(104, 164, 216, 12, 16, 32, 68, 128, 320, 292, 180, 296, 192, 408, 344);

    /// <summary>FFmpeg 9 has moved none of these.</summary>
    public static readonly FieldOffsets V8 = new(104, 164, 216, 12, 16, 32, 68, 124, 304, 276, null, 280, 180, 384, 320);

    public long DurationOf(AVFormatContext* context) => At<long>(context, Duration);

    public int ProgramCountOf(AVFormatContext* context) => At<int>(context, ProgramCount);

    public AVProgram* ProgramOf(AVFormatContext* context, int index) => ((AVProgram**)At<nint>(context, ProgramCount + 4))[index];

    public void SetInterrupt(AVFormatContext* context, AVIOInterruptCB callback) =>
        At<AVIOInterruptCB>(context, InterruptCallback) = callback;

    public int IdOf(AVStream* stream) => At<int>(stream, StreamId);

    public AVCodecParameters* ParametersOf(AVStream* stream) => (AVCodecParameters*)At<nint>(stream, CodecParameters);

    public ref AVRational TimeBaseOf(AVStream* stream) => ref At<AVRational>(stream, TimeBase);

    /// <summary>The disposition lies just before the discard level in every version.</summary>
    public bool HasDisposition(AVStream* stream, int flags) => (At<int>(stream, Discard - 4) & flags) != 0;

    /// <summary>The tags follow the discard level and the pixel aspect in every version.</summary>
    public string? TagOf(AVStream* stream, string name)
    {
        var entry = ffmpeg.av_dict_get((AVDictionary*)At<nint>(stream, Discard + 12), name, null, 0);
        return entry == null ? null : FFmpegLibrary.Text(entry->value);
    }

    public void Ignore(AVStream* stream) => At<AVDiscard>(stream, Discard) = AVDiscard.AVDISCARD_ALL;

    public AVRational PixelAspectOf(AVFrame* frame) => At<AVRational>(frame, PixelAspect);

    public long TimestampOf(AVFrame* frame) => At<long>(frame, Timestamp);

    public (bool Interlaced, bool TopFirst) FieldsOf(AVFrame* frame) => Interlaced is { } offset
        ? (At<int>(frame, offset) != 0, At<int>(frame, offset + 4) != 0)
        : ((At<int>(frame, FrameFlags) & ffmpeg.AV_FRAME_FLAG_INTERLACED) != 0,
            (At<int>(frame, FrameFlags) & ffmpeg.AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0);

    public ref AVColorRange RangeOf(AVFrame* frame) => ref At<AVColorRange>(frame, ColorRange);

    /// <summary>Primaries, transfer and matrix follow the range in every version, and are numbered as in H.273.</summary>
    public ColourSpace ColourOf(AVFrame* frame) =>
        ColourSpace.Of(At<int>(frame, ColorRange + 12), At<int>(frame, ColorRange + 8), At<int>(frame, ColorRange + 4));

    public bool HasErrors(AVFrame* frame) =>
        At<int>(frame, DecodeErrors) != 0 || (At<int>(frame, FrameFlags) & ffmpeg.AV_FRAME_FLAG_CORRUPT) != 0;

    public int SampleRateOf(AVFrame* frame) => At<int>(frame, SampleRate);

    public int ChannelsOf(AVFrame* frame) => At<AVChannelLayout>(frame, ChannelLayout).nb_channels;

    /// <summary>A bit for each loudspeaker; 0 where the source does not name them.</summary>
    public ulong SpeakersOf(AVFrame* frame) =>
        At<AVChannelLayout>(frame, ChannelLayout) is { order: AVChannelOrder.AV_CHANNEL_ORDER_NATIVE } layout ? layout.u.mask : 0;

    private static ref T At<T>(void* owner, int offset)
        where T : unmanaged => ref *(T*)((byte*)owner + offset);
}
