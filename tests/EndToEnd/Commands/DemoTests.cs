using System.Text.RegularExpressions;
using Framewatch.Cli;
using Framewatch.Media;

namespace Framewatch.EndToEndTests;

public sealed partial class DemoTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_broken_channels_turn_red_for_their_own_reasons_and_the_others_stay_clean()
    {
        await using var demo = ChildProcess.Framewatch("demo", "--data", folder.Path, "--http-port", "0", "--grpc-port", "0");
        await Wait.UntilAsync(() => Address().IsMatch(demo.Output) || demo.HasExited);
        using var api = new Api(new Uri(Address().Match(demo.Output).Value));

        foreach (var channel in DemoChannel.All)
        {
            // One whole round, and the cut back to its start.
            var seen = await api.ChannelAsync(channel.Name, state => (long)state["frames_analyzed"]! > Scene.Frames + Scene.Rate);
            Assert.Equal(2, (int)seen["format"]!["sound_channels"]!);
        }

        var alarms = await Wait.ForAsync(
            async () => (await api.ItemsAsync("alarms"))
                .Where(alarm => $"{alarm["channel"]}" != DemoTest.Box)
                .Select(alarm =>
                    (Fault: $"{alarm["channel"]} {CauseOf($"{alarm["kind"]}")}", Red: $"{alarm["severity"]}" == "red"))
                .ToList(),
            found => found.Where(alarm => alarm.Red).DistinctBy(alarm => alarm.Fault).Count() >= 4);
        string[] expected = ["Canyon blur", "Fjord freeze", $"Valley {CauseOf("packet_loss")}", "Valley transport"];
        Assert.Equal(expected.Order(), alarms.Select(alarm => alarm.Fault).Distinct().Order());
        await Wait.UntilAsync(() => demo.Output.Contains("/tests/", StringComparison.Ordinal));
        Assert.Equal("failed", (string?)Assert.Single(await api.ItemsAsync("test-runs"))["verdict"]);
        (await demo.StopAsync()).Expect(0);
    }

    [Fact]
    public async Task Given_inputs_get_names_that_the_server_takes()
    {
        var clip = await Clips.MakeAsync(folder["Box 3, HDMI.ts"], 1);
        string[] inputs = [clip, clip, "rtsp://admin:secret@camera/1", "lavfi:testsrc2=s=64x36,hflip"];

        var channels = DemoInputs.Channels(inputs.Select(input => new MediaInput(input)), default);

        Assert.Equal(
            ["Box 3 HDMI", "Box 3 HDMI 2", "camera", "lavfi:testsrc2=s=64x36 hflip"], channels.Select(channel => channel.Name));
    }

    private static string? CauseOf(string kind) => Analysis.AlarmKinds.Find(kind)?.Cause;

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex Address();
}
