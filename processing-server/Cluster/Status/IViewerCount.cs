namespace Framewatch.Server.Cluster;

internal interface IViewerCount
{
    /// <summary>The pages that are connected to this server's live socket.</summary>
    int Viewers { get; }
}
