using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Node;

internal static partial class NodeLog
{
    [LoggerMessage(1, LogLevel.Information, "{Channel}: capturing {Input}, {Format}")]
    public static partial void Capturing(this ILogger log, string channel, MediaInput input, PictureFormat format);

    [LoggerMessage(2, LogLevel.Warning, "{Channel}: {Problem}")]
    public static partial void SourceFailed(this ILogger log, string channel, string problem);

    [LoggerMessage(3, LogLevel.Information, "{Channel}: pictures are coming again")]
    public static partial void SourceBack(this ILogger log, string channel);

    [LoggerMessage(4, LogLevel.Warning, "{Channel}: this machine cannot play the input at its own rate, and plays it slower")]
    public static partial void FallingBehind(this ILogger log, string channel);

    [LoggerMessage(5, LogLevel.Information, "{Channel}: sending to {Server} from frame {Frame}")]
    public static partial void Connected(this ILogger log, string channel, string server, long frame);

    [LoggerMessage(6, LogLevel.Warning, "{Channel}: cannot send, and will keep trying. {Problem}")]
    public static partial void LinkDown(this ILogger log, string channel, string problem);

    [LoggerMessage(7, LogLevel.Warning, "{Channel}: the buffer is full and frames are being dropped, because {Cause}")]
    public static partial void BufferFull(this ILogger log, string channel, string cause);

    [LoggerMessage(8, LogLevel.Warning, "{Channel}: {Frames} frames from frame {First} were dropped, and are reported as a gap")]
    public static partial void FramesDropped(this ILogger log, string channel, long frames, long first);

    [LoggerMessage(9, LogLevel.Information, "{Channel}: finished; the server has stored the run's {Frames} frames")]
    public static partial void Finished(this ILogger log, string channel, long frames);

    [LoggerMessage(10, LogLevel.Error, "{Channel}: given up, while the other channels go on. {Problem}")]
    public static partial void GivenUp(this ILogger log, string channel, string problem);

    [LoggerMessage(11, LogLevel.Information, "{Channel}: first sending the {Megabytes:0.#} MB that an earlier run spooled")]
    public static partial void Recovering(this ILogger log, string channel, double megabytes);

    [LoggerMessage(12, LogLevel.Error, "{Channel}: the server refuses a run in the spool, which is left there. {Problem}")]
    public static partial void SpoolRefused(this ILogger log, string channel, string problem);

    [LoggerMessage(13, LogLevel.Warning, "{Folder} holds frames of '{Channel}', which this node lacks; add it, or delete them")]
    public static partial void SpoolOfAnother(this ILogger log, string channel, string folder);

    [LoggerMessage(14, LogLevel.Error, "The spool {Folder} cannot be written, so only memory holds frames: {Cause}")]
    public static partial void SpoolFailed(this ILogger log, string folder, string cause);

    [LoggerMessage(15, LogLevel.Information, "The spool {Folder} is being written again")]
    public static partial void SpoolWorks(this ILogger log, string folder);

    [LoggerMessage(16, LogLevel.Error, "The spooled run {Folder} cannot be sent, and is left there: {Cause}")]
    public static partial void SpoolUnreadable(this ILogger log, string folder, string cause);

    [LoggerMessage(20, LogLevel.Warning, "{Channel}: tuning in again, because {Cause}")]
    public static partial void Retuning(this ILogger log, string channel, string cause);

    [LoggerMessage(21, LogLevel.Warning, "{Channel}: this machine, not the network, has dropped {Datagrams} datagrams")]
    public static partial void SocketDrops(this ILogger log, string channel, long datagrams);
}
