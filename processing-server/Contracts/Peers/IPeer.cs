using Orleans.Services;

namespace Framewatch.Server;

/// <summary>What one server can ask of another. Only results and previews travel here, never a node's frames.</summary>
/// <remarks>Orleans knows a grain service by its full name, so that and the aliases must never change.</remarks>
[Alias("framewatch.peer")]
internal interface IPeer : IGrainService
{
    /// <summary>
    /// What has happened since this reader last asked. A long poll; an eager reader gets its updates in smaller batches.
    /// </summary>
    [Alias("news")]
    Task<UpdateBatch> UpdatesAsync(Guid reader, bool eager);

    /// <summary>Waits a moment for a picture other than the one with that serial. Null if there is none.</summary>
    [Alias("picture")]
    Task<RemotePicture?> PictureAsync(PictureRequest request, long serial);

    /// <summary>A <c>TransportView</c> as JSON.</summary>
    [Alias("transport")]
    Task<string> TransportAsync(string channel);

    /// <summary>Gives the <c>ServerView</c> as JSON.</summary>
    [Alias("drain")]
    Task<string> DrainAsync(bool draining);
}
