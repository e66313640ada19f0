using Framewatch.Frames;
using Framewatch.Protos;
using Google.Protobuf.Collections;
using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>Checks what a node sends before anything acts on it.</summary>
internal static class MessageRules
{
    private const long MaxFrameNumber = 1L << 48;
    private const long MaxMediaTicks = TimeSpan.TicksPerDay * 36_500;
    private const long MaxUtcMicroseconds = TimeSpan.MicrosecondsPerDay * 365 * 500;
    private const double MaxPixelAspect = 1000;

    /// <summary>A source may count from any time, so this only keeps sums and differences from overflowing.</summary>
    private const long MaxSourceTicks = long.MaxValue / 4;

    /// <exception cref="RpcException">The message breaks the protocol.</exception>
    public static NodeMessage Check(NodeMessage? message)
    {
        var problem = message?.BodyCase switch
        {
            null => "the message is not a framewatch.v1.NodeMessage",
            NodeMessage.BodyOneofCase.Hello => Problem(message.Hello),
            NodeMessage.BodyOneofCase.Frame => Problem(message.Frame),
            NodeMessage.BodyOneofCase.Gap => Problem(message.Gap),
            NodeMessage.BodyOneofCase.Status => message.Status.LastedTicks is < 0 or > MaxMediaTicks
                ? "lasted_ticks is out of range"
                : TimeProblem(message.Status.SinceUtcUs),
            NodeMessage.BodyOneofCase.Heartbeat =>
                TimeProblem(message.Heartbeat.ClockUtcUs) ?? Problem(message.Heartbeat.Reachable),
            NodeMessage.BodyOneofCase.Transport => TimeProblem(message.Transport.StartUtcUs)
                ?? TimeProblem(message.Transport.EndUtcUs) ?? TransportRules.Problem(message.Transport),
            _ => null,
        };
        return problem is null ? message! : throw Invalid(problem);
    }

    public static RpcException Invalid(string problem) => new(new Status(StatusCode.InvalidArgument, problem));

    private static string? Problem(Hello hello) =>
        LinkLimits.NameProblem(hello.Channel) is { } channel ? $"the channel's name is wrong: {channel}"
        : LinkLimits.NameProblem(hello.Node) is { } node ? $"the node's name is wrong: {node}"
        : !Guid.TryParse(hello.RunId, out _) ? "run_id is not a UUID"
        : hello is not { PixelsPerSecond: >= 0 and < 1e13, FramesPerSecond: >= 0 and < 1e8, Duty: >= 0 and <= 1 }
            ? "pixels_per_second, frames_per_second or duty is out of range"
        : TimeProblem(hello.ClockUtcUs) ?? TimeProblem(hello.RunStartUtcUs) ?? Problem(hello.Unreachable);

    private static string? Problem(RepeatedField<string> servers) =>
        servers.Count > LinkLimits.MaxServers || servers.Any(url => url.Length > LinkLimits.MaxTextLength)
            ? $"a list may name {LinkLimits.MaxServers} servers, in {LinkLimits.MaxTextLength} characters each"
            : null;

    private static string? Problem(CapturedFrame frame) =>
        frame.Number is < 0 or > MaxFrameNumber ? $"the frame number {frame.Number} is out of range"
        : frame.Format is null ? $"frame {frame.Number} has no format"
        : frame.TimeTicks is < 0 or > MaxMediaTicks ? $"the media time of frame {frame.Number} is out of range"
        : frame.DurationTicks is <= 0 or > TimeSpan.TicksPerDay ? $"the duration of frame {frame.Number} is out of range"
        : frame.PixelAspect is not (>= 1 / MaxPixelAspect and <= MaxPixelAspect)
            ? $"the pixel aspect of frame {frame.Number} is out of range"
        : frame.Facts is { PictureTicks: < -MaxSourceTicks or > MaxSourceTicks }
            or { SoundTicks: < -MaxSourceTicks or > MaxSourceTicks }
            ? $"a source timestamp of frame {frame.Number} is out of range"
        : Wire.ToFormat(frame.Format).Problem() ?? TimeProblem(frame.CaptureUtcUs) ?? Problem(frame.Sound);

    private static string? Problem(FrameSound? sound) =>
        sound is null ? null
        : sound.Channels is < 0 or > SoundBlock.MaxChannels
            ? $"the sound has {sound.Channels} channels; the limit is {SoundBlock.MaxChannels}"
        : sound.SampleRate is < 0 or > SoundBlock.MaxSampleRate
            ? $"the sample rate is {sound.SampleRate}; the limit is {SoundBlock.MaxSampleRate}"
        : sound.Samples.IsEmpty ? null
        : sound.Channels == 0 || sound.SampleRate == 0 || sound.Samples.Length % (sizeof(short) * sound.Channels) != 0
            ? "the sound's samples do not fit its channels and rate"
            : null;

    private static string? Problem(Gap gap) =>
        gap is { FirstFrame: >= 0 and <= MaxFrameNumber, Frames: > 0 and <= MaxFrameNumber }
        ? TimeProblem(gap.StartUtcUs) ?? TimeProblem(gap.EndUtcUs)
        : $"a gap of {gap.Frames} frames from frame {gap.FirstFrame} is out of range";

    private static string? TimeProblem(long utc) =>
        utc is < 0 or > MaxUtcMicroseconds ? $"the time {utc} is not microseconds since 1970" : null;
}
