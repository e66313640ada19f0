namespace Framewatch.Prediction;

/// <summary>
/// A Gilbert-Elliott link: a good state that loses nothing and a bad one that loses everything. It draws the distance to
/// the next loss, not each packet's fate, so a picture costs the same whatever its size.
/// </summary>
internal sealed class LossyLink
{
    private readonly Random random;
    private readonly double loss;
    private readonly double goodToBad;
    private readonly double correlation;
    private double packetsBeforeLoss;

    /// <param name="loss">The share of packets that is lost.</param>
    /// <param name="burst">
    /// The mean run of lost packets; null for uniform loss, where a state does not depend on the last.
    /// </param>
    /// <param name="random">Seeded.</param>
    public LossyLink(double loss, double? burst, Random random)
    {
        this.loss = loss;
        this.random = random;
        goodToBad = burst is { } run ? Math.Min(1, loss / (1 - loss) / run) : loss;
        correlation = burst is null ? 0 : 1 - (1 / burst.Value) - goodToBad;
        Enter(badChance: loss);
    }

    /// <summary>A packet arrives between two bursts, which bounds the rate.</summary>
    public static double MostLoss(double burst) => burst / (burst + 1);

    /// <summary>
    /// Sends a picture, and tells whether all of it arrived. A fraction is one more packet that share of the time.
    /// </summary>
    public bool Delivers(double meanPackets)
    {
        var packets = Math.Floor(meanPackets + random.NextDouble());
        if (packetsBeforeLoss >= packets)
        {
            packetsBeforeLoss -= packets;
            return true;
        }

        // More losses cannot harm this picture. What counts is the state in which the next begins, k packets after this
        // loss, and a two-state chain forgets by the same factor at each step.
        Enter(badChance: loss + ((1 - loss) * Math.Pow(correlation, packets - packetsBeforeLoss)));
        return false;
    }

    private void Enter(double badChance) => packetsBeforeLoss =
        random.NextDouble() < badChance ? 0
        : 1 - goodToBad == 1 ? double.PositiveInfinity
        : 1 + Math.Floor(Math.Log(1 - random.NextDouble()) / Math.Log(1 - goodToBad));
}
