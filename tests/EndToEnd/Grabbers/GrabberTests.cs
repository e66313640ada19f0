using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary><c>analyze</c> on a simulated device, through FFmpeg's real v4l2 code.</summary>
public sealed class GrabberTests
{
    private static readonly int[] Judged = [0, 1];
    private static readonly int[] RigFailed = [3];

    /// <summary>The cases mostly wait for their frames, so they run side by side.</summary>
    [Fact]
    public Task Pictures_are_taken_as_the_driver_describes_them() => Task.WhenAll(
        Describes("format=YUYV", "160x96p 4:2:2 8-bit", "bt601", 55.4),
        Describes("format=NV12 colorspace=3", "160x96p 4:2:0 8-bit", "bt709", 55.4),
        Describes("format=YUYV quantization=1 field=4", "160x96i 4:2:2 8-bit full range", "bt601", 55.4 * 219 / 255),
        Describes("format=MJPG", "160x96p 4:2:2 8-bit full range", "bt601", 55.4));

    [Fact]
    public Task Lost_frames_are_counted_however_the_driver_shows_them() => Task.WhenAll(
        Loses("drop=6 by=0 jitter=25", 12), Loses("drop=1 by=2", 2), Loses("drop=-1 by=3", 38),
        Loses("drop=6 by=4 format=MJPG", 12));

    [Fact]
    public Task Jitter_or_another_rate_than_the_announced_loses_nothing() =>
        Task.WhenAll(Loses("jitter=40", 0), Loses("rate=30 announced=60 jitter=10", 0));

    [Fact]
    public Task A_lost_signal_is_no_video_and_no_loss() => Task.WhenAll(
        LosesSignal(1, frames: 60), LosesSignal(2, frames: 18), LosesSignal(3, frames: 45));

    [Fact]
    public Task A_change_of_mode_is_followed() => Task.WhenAll(ChangesMode(""), ChangesMode("timings=1"));

    [Fact]
    public async Task With_no_signal_it_waits_without_spinning()
    {
        using var grabber = new SimulatedGrabber("signal=2");
        await using var analyze = await grabber.StartAsync("analyze", grabber.Input, "--duration", "0.2");
        await grabber.OpenedAsync();
        await Task.Delay(TimeSpan.FromSeconds(1));
        grabber.Set("");
        (await analyze.FinishAsync()).Expect(Judged);

        // Spinning makes a million a second.
        Assert.InRange(grabber.Polls, 0, 5000);
    }

    [Fact]
    public async Task An_unplugged_grabber_is_a_failure_of_the_rig()
    {
        using var grabber = new SimulatedGrabber("later=5 unplugged=1");

        var report = await grabber.AnalyzeAsync(60, RigFailed);

        Assert.Equal(["device: the capture device has been unplugged"], Events(report));
        Assert.DoesNotContain("no_video", Alarms(report));
    }

    private static async Task<SimulatedGrabber> PlugInAsync(string settings)
    {
        var grabber = new SimulatedGrabber(settings);
        if (settings.Contains("MJPG"))
        {
            await ChildProcess.RunFFmpegAsync(
                "-f", "lavfi", "-i", "nullsrc=s=160x96,geq=30+6*mod(X\\,32):128:128", "-frames:v", "1", "-q:v", "2",
                "-pix_fmt", "yuvj422p", grabber.Jpeg);
        }

        return grabber;
    }

    private static async Task Describes(string settings, string format, string matrix, double contrast)
    {
        using var grabber = await PlugInAsync(settings);

        var report = await grabber.AnalyzeAsync(0.49, Judged);

        Assert.Equal((format, matrix, 15), ((string?)report["format"], (string?)report["colour_matrix"], (int)report["frames"]!));
        Assert.Equal(contrast, (double)report["metrics"]!["contrast"]!["mean"]!, 2.5);
    }

    private static async Task Loses(string settings, int frames)
    {
        using var grabber = await PlugInAsync(settings);

        var report = await grabber.AnalyzeAsync(2.51, frames > 0 ? RigFailed : Judged);

        Assert.Equal((settings, frames), (settings, (int)report["frames_lost"]!));
        Assert.Equal(2.51, (double)report["duration_s"]!, 0.08);
        Assert.DoesNotContain("no_video", Alarms(report));
    }

    private static async Task LosesSignal(int way, int frames)
    {
        using var grabber = new SimulatedGrabber($"lasting={frames} later=5 signal={way}");

        var report = await grabber.AnalyzeAsync(4, Judged);

        // Less than a second without a picture raises no alarm.
        Assert.Equal((way, 0, frames > 30), (way, (int)report["frames_lost"]!, Alarms(report).Contains("no_video")));
        Assert.Equal([way == 1 ? "missing: no picture arrives" : "missing: the capture device has no signal"], Events(report));
        Assert.Equal(120 - frames, (int)report["frames"]!, 5.0);
    }

    private static async Task ChangesMode(string settings)
    {
        using var grabber = new SimulatedGrabber($"{settings} later=5 width=320");

        var report = await grabber.AnalyzeAsync(4, RigFailed);

        Assert.Contains("format_change: 160x96p 4:2:2 8-bit to 320x96p 4:2:2 8-bit", Events(report));
        Assert.Equal(120, (int)report["frames"]! + (int)report["frames_lost"]!, 2.0);
    }

    private static List<string> Alarms(JsonNode report) => [.. report["alarms"]!.AsArray().Select(alarm => $"{alarm!["kind"]}")];

    private static List<string> Events(JsonNode report) =>
        [.. report["events"]!.AsArray().Select(happening => $"{happening!["kind"]}: {happening["detail"]}")];
}
