using Framewatch.Analysis;
using Framewatch.Testing;

namespace Framewatch.UnitTests;

/// <summary>The values that a box would give for a made-up stream. Faults are placed by the stream's own time.</summary>
internal sealed record Show(double Delay = 0)
{
    public const double Seconds = 20;

    public int Stream { get; init; } = 1;

    public double Rate { get; init; } = 25;

    /// <summary>Stands for another size and level.</summary>
    public double Gain { get; init; } = 1;

    public (double From, double To) Black { get; init; }

    public (double From, double To) Frozen { get; init; }

    /// <summary>Frames that the rig drops.</summary>
    public (double From, double To) Missed { get; init; }

    /// <summary>In multiples of the yellow threshold.</summary>
    public (double From, double To, double Times)[] Damage { get; init; } = [];

    public (string Kind, Health Severity, double From, double To)[] Alarms { get; init; } = [];

    /// <summary>In the run's time.</summary>
    public RecordedNote[] Notes { get; init; } = [];

    /// <summary>From this time on, the box is a second later still.</summary>
    public double SlipsAt { get; init; } = double.MaxValue;

    public Recording Record(double padding = 0, double seconds = Seconds)
    {
        var builder = new RecordingBuilder(seconds, new Stretch(-padding, seconds + padding));
        var noise = new Random((int)(Delay * 100) + 7);
        for (var number = 0; number < (seconds + (2 * padding) + 2) * Rate; number++)
        {
            var time = (number / Rate) - padding - 1;
            var at = time - Delay - (time >= SlipsAt ? 1 : 0) + 1e-6;
            var (black, frozen) = (Inside(Black, at), Inside(Frozen, at));
            var damage = Damage.Where(burst => Inside((burst.From, burst.To), at)).Sum(burst => burst.Times);
            var frame = new FrameResult(number, default, default)
            {
                ["black"] = black ? 1 : 0,
                ["freeze"] = frozen && at - Frozen.From + (1 / Rate) is var still and >= 0.1 ? still : 0,
                ["repeated"] = frozen ? 1 : 0,
                ["packet_loss"] = damage * AlarmKinds.Find("packet_loss")!.Default.Yellow,
                ["plm"] = damage * 200,
                ["blur"] = Gain,
            };
            foreach (var (index, metric) in new[] { "exposure", "contrast", "si", "ti" }.Index())
            {
                var content = Content(index, frozen ? Frozen.From : at) + (noise.NextDouble() * (0.1 + damage));
                frame[metric] = black ? 0 : (10 * Gain) + (Gain * content);
            }

            var state = Alarms.Where(alarm => Inside((alarm.From, alarm.To), at)).Select(alarm => alarm.Severity).DefaultIfEmpty()
                .Max();
            if (!Inside(Missed, at))
            {
                builder.Add(new RecordedFrame(1, number, time, number / Rate, 1 / Rate, state, frame.Values.ToArray()));
            }
        }

        return builder.Build(
            Alarms.Select(
                alarm => new RecordedAlarm("", alarm.Kind, alarm.Severity, new(alarm.From + Delay, alarm.To + Delay), 1, 1)),
            Notes);
    }

    public Findings Judged(string? specification = null, Show? reference = null, params RunMark[] marks) =>
        Judge.Decide(new Trial(Record(), Profile.Default)
        {
            Specification = specification is null ? null : SpecificationReader.Parse(specification),
            Reference = reference?.Record(padding: 10),
            Marks = marks,
        }).Findings;

    private static bool Inside((double From, double To) stretch, double time) => time >= stretch.From && time < stretch.To;

    /// <summary>A slow swell with a new detail in each of the stream's 25 pictures a second.</summary>
    private double Content(int metric, double time)
    {
        var picture = (long)Math.Floor(time * 25);
        var detail = Math.Sin((picture * 12.9898) + (metric * 78.233) + (Stream * 37.719)) * 43758.5453;
        return (3 * Math.Sin((picture / 40.0 * Stream) + metric)) + detail - Math.Floor(detail);
    }
}
