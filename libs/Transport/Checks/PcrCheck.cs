namespace Framewatch.Transport;

/// <summary>TR 101 290, 2.3 and 2.4, for one PID. It also drives the multiplex's clock.</summary>
internal sealed class PcrCheck
{
    /// <summary>A PCR is a 33-bit count of 90 kHz, times 300.</summary>
    private const long Wrap = 300L << 33;
    private const long MaxStep = 100 * StreamClock.Millisecond;

    /// <summary>A longer step is taken for a splice, and not for time that has passed.</summary>
    private const long MaxPause = 10_000 * StreamClock.Millisecond;

    private const double MaxInaccuracy = 0.0005 * StreamClock.Millisecond;

    /// <summary>The rate counts as constant after this many PCRs in a row within <see cref="ConstantWithin"/> of it.</summary>
    private const int ConstantAfter = 16;

    private const double ConstantWithin = 0.02 * StreamClock.Millisecond;

    private (long Pcr, long Packet, long Breaks)? last;
    private (long Ticks, long Packets, int Steps) constantRate;
    private long time;

    /// <param name="packet">A packet that has a PCR.</param>
    /// <param name="number">Its place in the multiplex.</param>
    /// <param name="breaks">Rises whenever the multiplex loses packets, which spoils the count between two PCRs.</param>
    /// <param name="stuffed">The multiplex has null packets, as one of constant rate must.</param>
    /// <param name="clock">The multiplex's clock.</param>
    /// <param name="tallies">Takes the errors.</param>
    public void Add(TransportPacket packet, long number, long breaks, bool stuffed, StreamClock clock, ref Tallies tallies)
    {
        var before = packet.IsDiscontinuity ? null : last;
        last = (packet.Pcr, number, breaks);
        var step = before is null ? long.MaxValue : ((packet.Pcr - before.Value.Pcr) % Wrap + Wrap) % Wrap;
        time = step <= MaxPause ? time + step : clock.Now;
        clock.AdvanceToPcr(time, number);
        if (before is not null && step > MaxStep)
        {
            tallies.Add(Tally.PcrDiscontinuityErrors);
            tallies.Add(Tally.PcrRepetitionErrors, step <= MaxPause ? 1 : 0);
        }

        if (step > MaxStep || before!.Value.Breaks != breaks || !stuffed)
        {
            constantRate = default;
            return;
        }

        var packets = number - before.Value.Packet;
        var perPacket = constantRate.Steps == 0 ? (double)step / packets : (double)constantRate.Ticks / constantRate.Packets;
        var error = Math.Abs(step - perPacket * packets);

        // An error of whole packets is a loss that no counter has shown yet, or that of null packets, which have none.
        var inaccurate = constantRate.Steps >= ConstantAfter && Math.Abs(Math.IEEERemainder(error, perPacket)) > MaxInaccuracy;
        tallies.Add(Tally.PcrAccuracyErrors, inaccurate ? 1 : 0);
        constantRate = error > Math.Min(ConstantWithin, perPacket / 2)
            ? default
            : (constantRate.Ticks + step, constantRate.Packets + packets, Math.Min(constantRate.Steps + 1, ConstantAfter));
    }
}
