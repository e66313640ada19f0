using Framewatch.Analysis;
using Framewatch.EndToEndTests.Coverage;
using Framewatch.Harness;
using Framewatch.Protos;
using Framewatch.Server.Pipeline;
using Framewatch.Testing;
using Episode = Framewatch.EndToEndTests.Coverage.Episode;

namespace Framewatch.UnitTests.Server;

/// <summary>The server's clocks, its ledger and the judge together, on a fake clock and so over many seeds.</summary>
public sealed class AccountingTests
{
    private static readonly DateTimeOffset Start = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan FrameTime = Mishaps.TimeOf(1);

    [Fact]
    public void The_four_kinds_of_time_add_up_and_no_run_passes_with_any_unseen()
    {
        var verdicts = new HashSet<Verdict>();
        for (var seed = 0; seed < 60; seed++)
        {
            var day = new Mishaps(seed, count: 12);
            var stored = new Stored(day, new Random(seed));
            foreach (var (from, length) in day.Windows(more: 10))
            {
                var (truth, findings) = (day.AccountOf(from, length), stored.Judge(from, length));

                Mishaps.AssertSame(truth, findings.Box!.Time!, (double)length / Mishaps.Rate, within: 0.01);
                Assert.True(
                    findings.Verdict == Verdict.Passed == (truth.OutageS + truth.GapS + truth.UnscheduledS == 0),
                    $"Seed {seed}, {from} + {length}: {truth} gave '{findings.Summary}'");
                Assert.True(findings.Verdict != Verdict.Failed || truth.OutageS > 0, "Only an outage is the box's fault.");
                verdicts.Add(findings.Verdict);
            }

            Assert.Equal(day.AccountOf(0, day.Length).AnalyzedS, stored.Seconds(TimeKind.Analyzed), 0.01);
            Assert.Equal(day.AccountOf(0, day.Length).GapS, stored.Seconds(TimeKind.Gap), 0.01);
        }

        Assert.Equal(3, verdicts.Count);
    }

    [Theory]
    [InlineData(3600, 0)]
    [InlineData(3600, 200)]
    [InlineData(-3600, 0)]
    [InlineData(-3600, 200)]
    [InlineData(5, 200)]
    [InlineData(-5, 200)]
    [InlineData(-1.5, 0)]
    public void Frames_keep_their_true_times_through_a_step_of_the_nodes_clock(double stepSeconds, int backlogFrames)
    {
        var server = new SetClock { Now = Start };
        var node = new NodeClock(Wire.ToMicroseconds(Start), server);
        node.Welcome();
        var clock = new StreamClock(node, unpaced: false, stored: null, server);
        long Reading(int frame) =>
            Wire.ToMicroseconds(Start + Mishaps.TimeOf(frame) + TimeSpan.FromSeconds(frame >= 310 ? stepSeconds : 0));

        for (var now = 0; now < 800; now++)
        {
            server.Now = Start + Mishaps.TimeOf(now);
            if (now % Mishaps.Rate == 0)
            {
                node.ObserveHeartbeat(Reading(now));
            }

            if (now - backlogFrames is >= 0 and var frame)
            {
                Assert.Equal(Start + Mishaps.TimeOf(frame), clock.OfFrame(Reading(frame), Mishaps.TimeOf(frame)));
            }
        }

        Assert.Equal(0, clock.RemainderUs);
    }

    [Fact]
    public void A_report_from_after_a_step_does_not_lie_in_the_future()
    {
        var server = new SetClock { Now = Start };
        var clock = new StreamClock(new NodeClock(Wire.ToMicroseconds(Start), server), unpaced: false, stored: null, server);

        var report = clock.OfReport(Wire.ToMicroseconds(Start.AddSeconds(-1)), Wire.ToMicroseconds(Start.AddHours(1)));

        Assert.Equal((Start.AddSeconds(-1), Start), report);
        Assert.Equal(Start, clock.OfEvent(Wire.ToMicroseconds(Start.AddHours(1))));
    }

    /// <summary>What a server would store of the day, with a heartbeat each second that comes at any point of it.</summary>
    private sealed class Stored
    {
        private readonly SetClock server = new() { Now = Start };
        private readonly List<RecordedFrame> frames = [];
        private readonly List<Stretch> outages = [];
        private readonly List<Period> periods = [];
        private TimeLedger ledger = new();
        private NodeClock node = null!;
        private StreamClock clock = null!;
        private long run;
        private long number;
        private TimeSpan media;

        public Stored(Mishaps day, Random random)
        {
            Connect(TimeSpan.Zero);
            var phase = random.Next(Mishaps.Rate);
            foreach (var episode in day.Episodes)
            {
                var began = Reading(episode.ClockError);
                for (var at = episode.From; at < episode.From + episode.Length; at++)
                {
                    if (at % Mishaps.Rate == phase && episode.What is not (Happening.Pause or Happening.Restart))
                    {
                        node.ObserveHeartbeat(Reading(episode.ClockError));
                        clock.CatchUp();
                    }

                    if (episode.What == Happening.Frames)
                    {
                        AddFrame(Reading(episode.ClockError));
                    }

                    server.Now += FrameTime;
                }

                End(episode, began);
            }

            periods.AddRange(ledger.TakeChanged());
        }

        public double Seconds(TimeKind kind) =>
            periods.Where(period => period.Kind == kind).Sum(period => (period.End - period.Start).TotalSeconds);

        public Findings Judge(int from, int length)
        {
            var (zero, seconds) = ((double)from / Mishaps.Rate, (double)length / Mishaps.Rate);
            Stretch Shifted(Stretch when) => new(Math.Round(when.FromS - zero, 6), Math.Round(when.ToS - zero, 6));
            var builder = new RecordingBuilder(seconds, new Stretch(0, seconds));
            frames.ForEach(frame => builder.Add(frame with { Time = Math.Round(frame.Time - zero, 6) }));
            foreach (var period in periods.Where(period => period.Kind != TimeKind.Analyzed))
            {
                builder.Add(new Break(Shifted(StretchOf(period.Start, period.End)), period.Kind));
            }

            var box = builder.Build(outages.Select(when => new RecordedAlarm("", "no_video", Health.Red, Shifted(when), 1, 1)));
            return Testing.Judge.Decide(new Trial(box, Profile.Default)).Findings;
        }

        private static Stretch StretchOf(DateTimeOffset from, DateTimeOffset to) =>
            new((from - Start).TotalSeconds, (to - Start).TotalSeconds);

        private long Reading(TimeSpan clockError) => Wire.ToMicroseconds(server.Now + clockError);

        private void Connect(TimeSpan clockError)
        {
            node = new NodeClock(Reading(clockError), server);
            node.Welcome();
            node.ObserveHeartbeat(Reading(clockError));
            clock = new StreamClock(node, unpaced: false, stored: null, server);
        }

        private void AddFrame(long reading)
        {
            var captured = clock.OfFrame(reading, media);
            ledger.AddFrame(captured, media, FrameTime);
            frames.Add(new RecordedFrame(
                run, number++, (captured - Start).TotalSeconds, media.TotalSeconds, FrameTime.TotalSeconds, Health.Green,
                new FrameResult(0, default, default).Values.ToArray()));
            media += FrameTime;
        }

        private void End(Episode episode, long began)
        {
            var (start, end) = (clock.OfEvent(began), clock.OfEvent(Reading(episode.ClockError)));
            switch (episode.What)
            {
                case Happening.Drop:
                    ledger.AddGap(start, end);
                    number += episode.Length;
                    media += Mishaps.TimeOf(episode.Length);
                    break;
                case Happening.Outage:
                    ledger.AddOutage(start, end, Health.Red);
                    outages.Add(StretchOf(start, end));
                    media += Mishaps.TimeOf(episode.Length);
                    break;
                case Happening.Rest:
                    ledger.Rest();
                    break;
                case Happening.Restart:
                    periods.AddRange(ledger.TakeChanged());
                    (ledger, run, number, media) = (new TimeLedger(), run + 1, 0, TimeSpan.Zero);
                    Connect(episode.ClockError);
                    break;
            }
        }
    }
}
