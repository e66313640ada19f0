using System.Globalization;
using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary>The device of <c>simulated-v4l2.c</c>, which lists its settings, and the programs that see it.</summary>
internal sealed class SimulatedGrabber : IDisposable
{
    private static readonly Lazy<Task<string>> Library = new(CompileAsync);

    private readonly TempFolder folder = new();

    /// <param name="settings">Such as <c>drop=6 by=1</c>.</param>
    public SimulatedGrabber(string settings = "")
    {
        File.WriteAllBytes(folder["video"], []);
        Set(settings);
    }

    public string Input => $"v4l2:{folder["video"]}";

    /// <summary>Where the picture of an MJPEG grabber belongs.</summary>
    public string Jpeg => folder["video.jpg"];

    /// <summary>How often it was asked for a buffer in vain, until it was last closed.</summary>
    public long Polls => long.Parse(File.ReadAllText(folder["video.polls"]), CultureInfo.InvariantCulture);

    /// <summary>Replaces all the settings at one stroke.</summary>
    public void Set(string settings)
    {
        File.WriteAllLines(
            folder["next"],
            settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('=')).Select(pair =>
                $"{pair[0]} {(pair[0] == "format" ? BitConverter.ToInt32([.. pair[1].Select(c => (byte)c)]) : pair[1])}"));
        File.Move(folder["next"], folder["video.conf"], overwrite: true);
    }

    public async Task<ChildProcess> StartAsync(params string[] arguments) => new(
        ChildProcess.Executable,
        arguments,
        new Dictionary<string, string> { ["LD_PRELOAD"] = await Library.Value, ["SIMULATED_V4L2"] = folder["video"] });

    /// <summary>The report on so many seconds, which must come with one of these exit codes.</summary>
    public async Task<JsonNode> AnalyzeAsync(double seconds, int[] exitCodes)
    {
        await using var analyze = await StartAsync("analyze", Input, "--json", "--duration", $"{seconds}");
        return JsonNode.Parse((await analyze.FinishAsync()).Expect(exitCodes).Output)!;
    }

    /// <summary>Waits until a program has asked for its buffers.</summary>
    public Task OpenedAsync() => Wait.UntilAsync(() => new FileInfo(folder["video"]).Length > 0);

    public void Dispose() => folder.Dispose();

    private static async Task<string> CompileAsync()
    {
        var library = Scripts.PathOf("Grabbers/simulated-v4l2.so");
        await using var compiler =
            new ChildProcess("cc", ["-O1", "-shared", "-fPIC", Path.ChangeExtension(library, "c"), "-o", library, "-ldl"]);
        (await compiler.FinishAsync()).Expect(0);
        return library;
    }
}
