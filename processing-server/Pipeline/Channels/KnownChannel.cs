using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>A channel as it stands now, ahead of what is stored, on this server or on another.</summary>
internal abstract class KnownChannel(ChannelView view)
{
    private volatile ChannelView view = view;

    public int Id => view.Id;

    public string Name => view.Name;

    public ChannelView View
    {
        get => view;
        protected set => view = value;
    }

    public abstract IPreviewSource Pictures { get; }

    /// <summary>Null unless the source is a transport stream.</summary>
    public abstract Task<TransportView?> TransportAsync(CancellationToken cancel);

    /// <summary>The latest picture; null if there is none.</summary>
    public abstract Task<byte[]?> JpegAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel);
}
