using Framewatch.Analysis;

namespace Framewatch.UnitTests;

public sealed class IncidentTests
{
    private static readonly TimeSpan FrameTime = TimeSpan.FromMilliseconds(40);

    [Fact]
    public void A_long_block_loss_with_bursts_inside_is_one_incident_and_another_cause_is_another()
    {
        var incidents = Judge(40, (time, result) =>
        {
            result["block_loss"] = time is >= 1 and < 39 ? Rule("block_loss").Yellow : 0;
            result["packet_loss"] = time > 1 && time % 8 < 0.5 ? Rule("packet_loss").Red : 0;
            result["noise"] = time is >= 10 and < 12 ? Rule("noise").Yellow : 0;
        });

        Assert.Equal(["damage", "noise"], incidents.Select(incident => incident.Cause));
        var damage = incidents[0];
        Assert.Equal((5, 1, 39), (damage.Alarms, damage.Start.TotalSeconds, damage.End.TotalSeconds));
        Assert.Equal(["block_loss", "packet_loss"], damage.Kinds.Select(kind => kind.Name));
        Assert.Equal((Health.Red, "packet_loss", 200), (damage.Severity, damage.Lead.Kind.Name, damage.Lead.FirstFrame));
        Assert.Equal(1.04, damage.Raised!.Value.TotalSeconds);
    }

    [Fact]
    public void Bursts_that_are_apart_in_media_time_are_separate_incidents()
    {
        var incidents = Judge(100, (time, result) => result["packet_loss"] = time % 2 < 0.2 ? Rule("packet_loss").Red : 0);

        Assert.Equal(Enumerable.Range(0, 50), incidents.Select(incident => incident.Number));
        Assert.All(incidents, incident => Assert.Equal((1, false), (incident.Alarms, incident.IsOpen)));
    }

    [Theory]
    [InlineData("packet_loss", "block_loss", 1, 0)]
    [InlineData("packet_loss", "block_loss", 3, 1)]
    [InlineData("no_video", "no_video", 2, 1)]
    public void A_late_alarm_opens_again_an_incident_whose_frames_it_reaches(string first, string late, int start, int number)
    {
        var grouper = new IncidentGrouper();
        grouper.Follow(AlarmStep.Raised, Of(first, 2, 3));
        Assert.False(grouper.Follow(AlarmStep.Cleared, Of(first, 2, 3)).Incident.IsOpen);

        var change = grouper.Follow(AlarmStep.Raised, Of(late, start, 9));

        Assert.Equal((number, number == 1, true), (change.Incident.Number, change.BeginsIncident, change.Incident.IsOpen));
        Assert.Equal(start, change.Incident.Start.TotalSeconds);

        static Alarm Of(string kind, int from, int to) => new(
            AlarmKinds.Find(kind)!, Health.Yellow, 25 * from, 25 * to, 25 * from * FrameTime, 25 * to * FrameTime, 1, 1, 0);
    }

    private static AlarmRule Rule(string kind) => AlarmKinds.Find(kind)!.Default;

    private static List<Incident> Judge(int seconds, Action<double, FrameResult> measure)
    {
        var engine = new ChannelEngine(Profile.Default);
        List<IncidentChange> changes = [];
        for (var number = 0; number < 25 * seconds; number++)
        {
            var result = new FrameResult(number, number * FrameTime, FrameTime);
            measure(number / 25.0, result);
            changes.AddRange(engine.Add(result).Changes);
        }

        changes.AddRange(engine.End().Changes);
        return [.. changes.GroupBy(change => change.Incident.Number, (_, all) => all.Last().Incident)];
    }
}
