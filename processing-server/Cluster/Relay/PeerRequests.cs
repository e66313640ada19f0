using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>Answers the other servers.</summary>
internal sealed class PeerRequests(
    UpdateQueues updates, ChannelRegistry registry, PreviewWorkers workers, ServerStatus status, TimeProvider time)
{
    private static readonly TimeSpan PictureTimeout = TimeSpan.FromSeconds(1);

    public UpdateQueues Updates => updates;

    public async Task<RemotePicture?> PictureAsync(PictureRequest request, long serial)
    {
        var source = registry.FindLocal(request.Channel)?.Previews;
        var changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Wake() => changed.TrySetResult();
        source?.Changed += Wake;
        if (source is null || source.Serial == serial)
        {
            await changed.Task.WaitAsync(PictureTimeout, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        source?.Changed -= Wake;
        return source is null || source.Serial == serial
            ? null
            : await workers.RunAsync(() => request.Lossless ? Still(source, request.Width) : Jpeg(source, request), default);
    }

    public string Transport(string channel) => PeerCodec.ToJson(registry.FindLocal(channel)?.Transport);

    public string Drain(bool draining) => PeerCodec.ToJson(status.Drain(draining));

    private static RemotePicture? Jpeg(LocalPreviews source, PictureRequest request) =>
        source.Take(new PreviewSize(PreviewSize.StepFor(request.Width), request.Lean)) is { } preview
            ? new RemotePicture(preview.Serial, PeerCodec.ToMessage(preview.Frame), preview.Detach())
            : null;

    private static RemotePicture? Still(LocalPreviews source, int width)
    {
        var (held, measured, serial) = source.Hold();
        using var frame = held;
        if (frame is null)
        {
            return null;
        }

        var size = PreviewEncoder.Fit(frame, width);
        using var scaler = new FrameScaler();
        using var small = scaler.Scale(frame, size.Width, size.Height);
        var aspect = FormatView.DisplayAspectOf(frame) * size.Height / size.Width;
        return new RemotePicture(serial, PeerCodec.ToMessage(measured), StillPacking.Pack(small), aspect);
    }
}
