using Framewatch.Analysis;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.UnitTests.Server;

public sealed class EvidenceKeeperTests : StorageRig
{
    private const string AlarmId = "a1";

    private static readonly AlarmKind Black = AlarmKinds.Find("black")!;

    [Fact]
    public async Task An_alarm_keeps_its_worst_frame_exactly_and_the_previews_around_its_start()
    {
        using var keeper = await CreateAsync();
        Observe(keeper, 0, 61, worst: 52);
        Follow(keeper, AlarmStep.Raised);
        Observe(keeper, 61, 100);
        await keeper.FlushAsync(default);

        var rows = await RowsAsync<EvidenceRow>();
        Assert.Equal(
            [25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75], rows.Where(row => row.IsPreview).Select(row => row.Frame).Order());
        using var worst = rows.Single(row => row.Id == AlarmId).Unpack();
        Assert.Equal(52, worst[0].Row(0)[0]);
    }

    [Fact]
    public async Task A_fault_that_is_never_raised_stores_nothing_and_its_frame_does_not_pass_to_a_later_alarm()
    {
        using var keeper = await CreateAsync();
        Observe(keeper, 0, 1000, worst: 5);
        await keeper.FlushAsync(default);
        Assert.Empty(await RowsAsync<EvidenceRow>());

        Follow(keeper, AlarmStep.Raised);
        await keeper.FlushAsync(default);

        Assert.Null(await WorstFrameAsync());
    }

    [Fact]
    public async Task A_fault_that_gets_worse_has_its_frame_replaced_every_ten_seconds_and_at_its_end()
    {
        using var keeper = await CreateAsync();
        Observe(keeper, 0, 100, worst: 52);
        Follow(keeper, AlarmStep.Raised);
        await keeper.FlushAsync(default);

        Observe(keeper, 100, 110, worst: 105);
        Clock.Advance(TimeSpan.FromSeconds(9));
        keeper.Save();
        Observe(keeper, 110, 120, worst: 115);
        Clock.Advance(TimeSpan.FromSeconds(2));
        keeper.Save();
        using var limit = new CancellationTokenSource(Limit);
        while (await WorstFrameAsync() == 52)
        {
            await Task.Delay(5, limit.Token);
        }

        Assert.Equal(115, await WorstFrameAsync());

        Observe(keeper, 120, 130, worst: 125);
        Follow(keeper, AlarmStep.Cleared);
        Observe(keeper, 130, 140, worst: 135);
        await keeper.FlushAsync(default);
        Assert.Equal(125, await WorstFrameAsync());
    }

    [Fact]
    public async Task A_stream_that_has_lost_its_channel_stores_no_picture()
    {
        using var keeper = await CreateAsync();
        await GiveChannelsNewOwnersAsync();

        Observe(keeper, 0, 61, worst: 52);
        Follow(keeper, AlarmStep.Raised);
        await keeper.FlushAsync(default);

        Assert.Empty(await RowsAsync<EvidenceRow>());
    }

    private static void Observe(EvidenceKeeper keeper, int from, int until, int? worst = null)
    {
        for (var number = from; number < until; number++)
        {
            using var frame = PreRollTests.FrameAt(number);
            var result = new FrameResult(number, frame.Time, frame.Duration);
            var measured = new MeasuredFrame(Guid.Empty, result, DateTimeOffset.UnixEpoch + frame.Time, Health.Green);
            var output = new EngineOutput(Health.Green, [], [], number == worst ? [Black] : []);
            keeper.Observe(frame, measured, output, Profile.Default);
        }
    }

    /// <summary>The alarm starts at frame 50.</summary>
    private static void Follow(EvidenceKeeper keeper, AlarmStep step)
    {
        var alarm = new Alarm(Black, Health.Yellow, 50, 60, TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(2.4), 1, 1, 52);
        var incident = new Incident(1, alarm, [Black], 1, 50, 60, alarm.Start, alarm.End, null);
        keeper.Follow(new IncidentChange(step, alarm, incident), AlarmId);
    }

    private async Task<EvidenceKeeper> CreateAsync() =>
        new(await ClaimAsync(), Get<EvidenceStore>(), PreRollTests.OneSecond, unpaced: false, Clock);

    private async Task<long?> WorstFrameAsync() => (await RowsAsync<EvidenceRow>()).Find(row => row.Id == AlarmId)?.Frame;
}
