using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class PredictionPageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task The_page_draws_the_curves_and_a_live_channel_leads_to_its_own()
    {
        using var folder = new TempFolder();
        await ChildProcess.RunFFmpegAsync(
            [.. "-f lavfi -i testsrc2=s=320x180 -t 20 -g 10 -q:v 2".Split(' '), folder["clean.ts"]]);
        (await ChildProcess.RunFramewatchAsync("impair", folder["clean.ts"], folder["lossy.ts"], "--loss", "0.01")).Expect(0);
        StartNode(("lossy", folder["lossy.ts"]));

        await Page.GotoAsync("/prediction");
        await Expect(Named(AriaRole.Cell, "124.60")).ToBeVisibleAsync();
        await Expect(Page.Locator(".curves polyline.faint")).ToHaveCountAsync(8);
        await Expect(Fact("Decodable pictures")).ToHaveTextAsync("29.6 %");
        await Page.GetByLabel("Measured SSIM").FillAsync("0,95");
        await PressAsync("Predict");
        await Expect(Fact("Nearest curve")).ToHaveTextAsync("Superman");

        await Server.Api.ChannelAsync("lossy", _ => true);
        var live = await Wait.ForAsync(
            async () => (await Server.Api.GetAsync("channels/lossy/decodable"))["latest"],
            latest => (double?)latest?["loss"] > 0);
        Assert.Equal("IPPPPPPPPP", (string?)live!["gop"]!["pattern"]);
        double Whole(string type) => Math.Pow(1 - (double)live["loss"]!, (double)live["packets"]![type]!);
        Assert.Equal(
            Enumerable.Range(0, 10).Average(p => Whole("i") * Math.Pow(Whole("p"), p)), (double)live["decodable"]!, 1e-9);

        await Page.GotoAsync("/channels/lossy");
        await Expect(Fact("GOP (N, M)")).ToHaveTextAsync("10, 1");
        await FollowAsync("Loss curve");
        await Expect(Fact("GOP")).ToHaveTextAsync("IPPPPPPPPP");
    }
}
