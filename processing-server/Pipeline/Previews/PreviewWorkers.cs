namespace Framewatch.Server.Pipeline;

/// <summary>Lets previews use half of the cores at the most. When that is too little, viewers get fewer pictures.</summary>
internal sealed class PreviewWorkers : IDisposable
{
    private readonly SemaphoreSlim encoders = new(Math.Max(1, Environment.ProcessorCount / 2));

    public async ValueTask<T> RunAsync<T>(Func<T> encode, CancellationToken cancel)
    {
        await encoders.WaitAsync(cancel);
        try
        {
            return encode();
        }
        finally
        {
            encoders.Release();
        }
    }

    public void Dispose() => encoders.Dispose();
}
