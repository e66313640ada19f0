using Framewatch.Media;
using Framewatch.Node;

namespace Framewatch.Cli;

/// <summary>Keeps the demo's clips in the data folder, so that only the first start has to make them.</summary>
internal sealed class DemoClips(string data) : IDisposable
{
    /// <summary>Another build may paint other pictures.</summary>
    private static readonly string Build = typeof(DemoClips).Module.ModuleVersionId.ToString("N")[..8];

    private readonly string folder = Path.Combine(data, "demo-clips");
    private readonly SemaphoreSlim encoderSlots = new(Environment.ProcessorCount);

    public async Task<ChannelSettings> GetAsync(DemoChannel channel, CancellationToken cancellation)
    {
        var path = Path.GetFullPath(Path.Combine(folder, $"{channel.Name}-{Build}.ts"));
        if (!File.Exists(path))
        {
            await encoderSlots.WaitAsync(cancellation);
            try
            {
                await Task.Factory.StartNew(
                    () => Save(channel, path, cancellation),
                    cancellation,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
            }
            finally
            {
                encoderSlots.Release();
            }
        }

        return new ChannelSettings(channel.Name, new MediaInput(path));
    }

    public void Dispose() => encoderSlots.Dispose();

    private void Save(DemoChannel channel, string path, CancellationToken cancellation)
    {
        var clip = channel.Make(cancellation);
        Directory.CreateDirectory(folder);
        Array.ForEach(Directory.GetFiles(folder, $"{channel.Name}-*"), File.Delete);
        File.WriteAllBytes(path + ".part", clip);
        File.Move(path + ".part", path, overwrite: true);
    }
}
