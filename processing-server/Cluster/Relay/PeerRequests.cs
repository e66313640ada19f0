using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>Answers the other servers.</summary>
internal sealed class PeerRequests(
    UpdateQueues news, ChannelRegistry registry, PreviewWorkers workers, ServerStatus pulse, TimeProvider time)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    public UpdateQueues News => news;

    public async Task<RemotePicture?> PictureAsync(PictureRequest wish, long serial)
    {
        var source = registry.FindLocal(wish.Channel)?.Previews;
        var changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Wake() => changed.TrySetResult();
        source?.Changed += Wake;
        if (source is null || source.Serial == serial)
        {
            await changed.Task.WaitAsync(Patience, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        source?.Changed -= Wake;
        return source is null || source.Serial == serial
            ? null
            : await workers.RunAsync(() => wish.Lossless ? Still(source, wish.Width) : Jpeg(source, wish), default);
    }

    public string Transport(string channel) => PeerCodec.ToJson(registry.FindLocal(channel)?.Transport);

    public string Drain(bool draining) => PeerCodec.ToJson(pulse.Drain(draining));

    private static RemotePicture? Jpeg(LocalPreviews source, PictureRequest wish) =>
        source.Take(new PreviewSize(PreviewSize.StepFor(wish.Width), wish.Lean)) is { } preview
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
