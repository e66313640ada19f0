using System.Text.RegularExpressions;
using Framewatch.Protos;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class AlarmListTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Back_keeps_the_page_times_can_be_chosen_and_a_colleague_does_not_stop_an_acknowledgement()
    {
        const int Bursts = 53;
        await Server.Api.WatchOnlyAsync("transport");
        var start = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 600);
        await using (var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, "news"))
        {
            for (var burst = 0; burst < Bursts; burst++)
            {
                await node.SendAsync(Report(start.AddMinutes(burst), 1, faults: 3));
                await node.SendAsync(Report(start.AddMinutes(burst).AddSeconds(1), 59, faults: 0));
            }

            await node.CloseAsync();
        }

        var rows = Page.Locator(".alarm-link");
        await Page.GotoAsync("/alarms");
        await PressAsync("Older");
        await Expect(rows).ToHaveCountAsync(Bursts - 50);
        await rows.First.ClickAsync();
        await Expect(Named(AriaRole.Region, "Transport errors").Locator("td"))
            .ToHaveTextAsync(["1.4 Continuity", "3", "PID 256 h264 3"]);
        await Expect(Fact("Started")).ToContainTextAsync("UTC+5:30");
        await Page.GoBackAsync();
        await Expect(rows).ToHaveCountAsync(Bursts - 50);

        await PressAsync("Acknowledge page");
        var taken = (await Server.Api.ItemsAsync("incidents"))[^2];
        await Server.Api.AcceptsAsync("POST", $"incidents/{taken["id"]}/acknowledgement", "{'comment': 'Mine'}");
        await SubmitAsync("Acknowledge");
        await Expect(Page.GetByRole(AriaRole.Note)).ToContainTextAsync("Acknowledged 2. Passed over 1");

        string Local(double minutes) => $"{start.AddMinutes(minutes).ToOffset(TimeSpan.FromHours(5.5)):yyyy-MM-ddTHH:mm}";
        await PressAsync("From and to");
        await Page.GetByLabel("From", new() { Exact = true }).FillAsync(Local(-5));
        await Page.GetByLabel("To", new() { Exact = true }).FillAsync(Local(-1));
        await SubmitAsync("Show");
        await Expect(Named(AriaRole.Heading, "No alarm fits these filters")).ToBeVisibleAsync();
        await Expect(Page).Not.ToHaveURLAsync(new Regex("after="));

        // The last hour moves on with the clock.
        Task<Microsoft.Playwright.IRequest> AskedAsync(Func<Task> action) =>
            Page.RunAndWaitForRequestAsync(action, request => request.Url.Contains("incidents?limit=50&from="));
        var first = await AskedAsync(() => Named(AriaRole.Combobox, "Period").SelectOptionAsync("1h"));
        await Wait.ForAsync(
            () => AskedAsync(() => Page.EvaluateAsync("dispatchEvent(new Event('focus'))")), next => next.Url != first.Url);

        await Page.GotoAsync("/channels/news?from=2026-01-01T00:00:00Z&to=2026-03-01T00:00:00Z");
        await Expect(Page.GetByRole(AriaRole.Note)).ToContainTextAsync("more than the 31 d");
    }

    private static NodeMessage Report(DateTimeOffset start, int seconds, int faults) => new()
    {
        Transport = new TransportStatus
        {
            StartUtcUs = Wire.ToMicroseconds(start),
            EndUtcUs = Wire.ToMicroseconds(start.AddSeconds(seconds)),
            Faults = faults,
            Counts = { ["packets"] = 1000, ["continuity_errors"] = faults },
            Pids = { new PidStatus { Pid = 256, Content = "h264", Errors = { ["continuity_errors"] = faults } } },
        },
    };
}
