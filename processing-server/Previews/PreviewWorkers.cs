namespace Framewatch.Server;

/// <summary>Lets previews use half of the cores at the most. When that is too little, viewers get fewer pictures.</summary>
internal sealed class PreviewWorkers : IDisposable
{
    private readonly SemaphoreSlim turn = new(Math.Max(1, Environment.ProcessorCount / 2));

    /// <inheritdoc cref="PreviewSource.Take"/>
    public async ValueTask<Preview?> TakeAsync(PreviewSource source, PreviewSize size, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            return source.Take(size);
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();
}
