namespace Framewatch.Prediction;

/// <summary>A stream, and the link that it is to cross.</summary>
public sealed record LossQuestion(Gop Gop, PicturePackets Packets, double Loss)
{
    /// <summary>One IPTV datagram.</summary>
    public const double UsualBurst = 7;

    public const double MostBurst = 1_000_000;
    public const int UsualSeed = 1;

    /// <summary>The mean run of lost packets in the Gilbert-Elliott simulation.</summary>
    public double Burst { get; init; } = UsualBurst;

    /// <summary>The quality after encoding, on any scale that starts at 0.</summary>
    public double? InitialQuality { get; init; }

    public int Seed { get; init; } = UsualSeed;
}

/// <summary>Decodable shares by simulation. The second is null if bursts so short cannot lose so much.</summary>
public sealed record SimulatedShares(double Uniform, double? GilbertElliott);

/// <summary>The decodable share at one loss rate, by the formula and by simulation.</summary>
public sealed record LossPoint(double Loss, double Decodable, SimulatedShares Simulated);

/// <summary>What a loss rate does to a stream.</summary>
/// <param name="Gop">As asked.</param>
/// <param name="Packets">As asked.</param>
/// <param name="Loss">As asked.</param>
/// <param name="Burst">As asked.</param>
/// <param name="Decodable">The paper's Q.</param>
/// <param name="Simulated">The same by simulation.</param>
/// <param name="InitialQuality">As asked.</param>
/// <param name="DeliveredQuality">The paper's EDVQ: the initial quality times Q.</param>
/// <param name="Curve">From no loss to where hardly anything decodes, or past the rate that was asked.</param>
public sealed record LossPrediction(
    Gop Gop,
    PicturePackets Packets,
    double Loss,
    double Burst,
    double Decodable,
    SimulatedShares Simulated,
    double? InitialQuality,
    double? DeliveredQuality,
    IReadOnlyList<LossPoint> Curve)
{
    // A GOP's share varies by at most 0.5, so 40,000 GOPs leave a standard error near 0.002. Long GOPs get fewer, to bound
    // the time.
    private const int Gops = 40_000;
    private const int MostPictures = 2_000_000;
    private const int CurveSteps = 20;

    /// <exception cref="PredictionException">A value is out of range.</exception>
    public static LossPrediction Make(LossQuestion question)
    {
        var (gop, packets, loss) = question;
        if (question.InitialQuality is { } initial)
        {
            PredictionException.Within("the initial quality", initial, 0, 100);
        }

        LossPoint At(double rate, int gops)
        {
            double? Simulate(double? burst) => LossSimulation.Run(gop, packets, rate, burst, gops, question.Seed);
            var simulated = new SimulatedShares(Simulate(null)!.Value, Simulate(question.Burst));
            return new LossPoint(rate, DecodableShare.Of(gop, packets, rate), simulated);
        }

        var gops = Math.Min(Gops, MostPictures / gop.Length);
        var asked = At(loss, gops);
        var step = RoundStep(Math.Max(loss, DecodableShare.LossFor(gop, packets, 0.02)) / CurveSteps);
        var rates = Enumerable.Range(0, CurveSteps + 1).Select(index => (double)(index * step));
        return new LossPrediction(
            gop, packets, loss, question.Burst, asked.Decodable, asked.Simulated,
            question.InitialQuality, question.InitialQuality * asked.Decodable,
            [.. rates.Select(rate => rate == loss ? asked : At(rate, gops / 4))]);
    }

    /// <summary>The next of 1, 2, 5, 10 and so on.</summary>
    private static decimal RoundStep(double least)
    {
        var power = (decimal)Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (((decimal)least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 });
    }
}
