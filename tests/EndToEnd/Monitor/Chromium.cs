using Microsoft.Playwright;

namespace Framewatch.EndToEndTests;

/// <summary>The system's Chromium, and the clips that the browser tests play. All those tests share it, one at a time.</summary>
public sealed class Chromium : IAsyncLifetime, IDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private readonly TempFolder clips = new();
    private IPlaywright? playwright;

    public IBrowser Browser { get; private set; } = null!;

    /// <summary>4:3, always moving, with a tone.</summary>
    public string Moving => clips["moving.mkv"];

    /// <summary>Moves for two seconds, and is black for four.</summary>
    public string Failing => clips["failing.mkv"];

    public string Black => clips["black.mkv"];

    private static string[] SearchPath => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);

    public async Task InitializeAsync()
    {
        await Task.WhenAll(
            LaunchAsync(),
            MakeAsync(Moving, "testsrc2=s=160x120:d=4[out0];sine=d=4[out1]"),
            MakeAsync(Failing, "testsrc2=s=160x90:d=6,drawbox=c=black:t=fill:enable='gte(t,2)'"),
            MakeAsync(Black, "color=black:s=160x90:d=4"));
    }

    public Task DisposeAsync() => Browser?.CloseAsync() ?? Task.CompletedTask;

    public void Dispose()
    {
        playwright?.Dispose();
        clips.Dispose();
    }

    private static Task MakeAsync(string path, string graph) =>
        ChildProcess.RunFFmpegAsync("-f", "lavfi", "-i", graph, "-c:v", "ffv1", "-c:a", "pcm_s16le", path);

    private static string Find() =>
        Environment.GetEnvironmentVariable("CHROMIUM")
        ?? Names.SelectMany(name => SearchPath.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists)
        ?? throw new InvalidOperationException("Chromium is not on the PATH; install it, or name it in CHROMIUM.");

    private async Task LaunchAsync()
    {
        Assertions.SetDefaultExpectTimeout((float)Wait.Limit.TotalMilliseconds);
        playwright = await Playwright.CreateAsync();
        Browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Find(),
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
        });
    }
}

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;
