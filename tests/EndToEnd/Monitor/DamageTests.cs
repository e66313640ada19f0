using Framewatch.Transport;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class DamageTests(Chromium chromium) : BrowserTest(chromium)
{
    // The clip is grey, so any red pixel was drawn by the page.
    private const string HasRed = """
        canvas => {
          const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
          return data.some((red, at) => at % 4 === 0 && red - data[at + 1] > 100);
        }
        """;

    [Fact]
    public async Task Lost_packets_are_outlined_on_the_preview_and_on_the_evidence()
    {
        using var folder = new TempFolder();
        await ChildProcess.RunFFmpegAsync(
            "-f", "lavfi", "-i", "color=gray:s=120x68:d=0.04,noise=alls=100:all_seed=1,hue=s=0",
            "-vf", "scale=480:272:flags=bicubic,loop=99:1,rotate=t/2,crop=320:176",
            "-c:v", "mpeg2video", "-q:v", "3", "-g", "12", folder["clean.ts"]);
        await using (var clean = File.OpenRead(folder["clean.ts"]))
        await using (var damaged = File.Create(folder["damaged.ts"]))
        {
            PacketLoss.GilbertElliott(rate: 0.1, meanBurst: 1.5, seed: 1, packetsPerDatagram: 7).Apply(clean, () => damaged);
        }

        await Server.Api.WatchOnlyAsync("packet_loss");
        await using var node =
            ChildProcess.Framewatch("node", "--server", $"{Server.GrpcAddress}", "--channel", $"lossy={folder["damaged.ts"]}");
        await Page.GotoAsync("/channels/lossy?metric=packet");
        await ExpectRedAsync(Page.Locator(".viewer canvas"));

        await Named(AriaRole.Region, "Latest alarms").Locator("a[data-state]").Last.ClickAsync();
        var evidence = Named(AriaRole.Region, "Worst frame");
        await ExpectRedAsync(evidence.Locator("canvas"));
        await evidence.GetByRole(AriaRole.Button, new() { Name = "Damage" }).ClickAsync();
        await Expect(evidence.GetByRole(AriaRole.Button, new() { Pressed = false })).ToBeVisibleAsync();
        await ExpectRedAsync(evidence.Locator("canvas"), wanted: false);
    }

    private static Task<bool> ExpectRedAsync(ILocator canvas, bool wanted = true) =>
        Wait.ForAsync(() => canvas.EvaluateAsync<bool>(HasRed), red => red == wanted);
}
