using Framewatch.Frames;

namespace Framewatch.Server.Pipeline;

/// <summary>A channel's latest picture, whichever server has the channel.</summary>
internal interface IPreviewSource
{
    /// <summary>There may be a newer picture.</summary>
    event Action? Changed;

    /// <summary>Rises when there may be a newer picture; 0 while there is none.</summary>
    long Serial { get; }

    /// <summary>Null if there is none yet. The same picture at the same size has the same serial.</summary>
    ValueTask<Preview?> TakeAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel);

    /// <summary>The picture itself, at about this width or more, which the caller disposes.</summary>
    (Frame? Frame, long Serial) Hold(int width);
}
