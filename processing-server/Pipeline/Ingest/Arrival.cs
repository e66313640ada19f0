using Framewatch.Frames;
using Framewatch.Protos;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// What reaches a channel's loop, in the order that the node sent it. With neither part, it only wakes the loop.
/// </summary>
internal readonly record struct Arrival(ArrivedFrame? Frame = null, NodeMessage? Message = null);

/// <summary>A frame whose analysis is under way. The loop disposes the picture.</summary>
internal sealed record ArrivedFrame(
    Frame Picture, Task<FrameResult> Result, long CaptureUtcUs, bool FollowsRest, int PackedBytes);
