namespace Framewatch.Prediction;

/// <summary>
/// Sends pictures over a lossy link in the order of coding, and counts those that could be decoded (section IV.B).
/// </summary>
public static class LossSimulation
{
    /// <param name="gop">The stream's shape.</param>
    /// <param name="packets">Its pictures' sizes.</param>
    /// <param name="loss">The share of packets that is lost.</param>
    /// <param name="burst">The mean run of lost packets; null for uniform loss.</param>
    /// <param name="gops">How many GOPs to send.</param>
    /// <param name="seed">The same seed gives the same result.</param>
    /// <returns>The decodable share; null if bursts so short cannot lose so much.</returns>
    public static double? Run(Gop gop, PicturePackets packets, double loss, double? burst, int gops, int seed)
    {
        PredictionException.Within("the loss rate", loss, 0, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(gops, 1);
        if (burst is { } length
            && loss > LossyLink.MostLoss(PredictionException.Within("the burst length", length, 1, LossQuestion.MostBurst)))
        {
            return null;
        }

        var link = new LossyLink(loss, burst, new Random(seed));
        var runs = gop.Runs();
        var decoded = 0L;

        // B pictures are sent after the later of the two pictures that they lie between.
        void SendBetween(int count, bool bothDecoded)
        {
            for (var sent = 0; sent < count; sent++)
            {
                decoded += link.Delivers(packets.B) && bothDecoded ? 1 : 0;
            }
        }

        var intra = link.Delivers(packets.I);
        for (var number = 0; number < gops; number++)
        {
            var anchor = intra;
            decoded += anchor ? 1 : 0;
            foreach (var run in runs.AsSpan(..^1))
            {
                anchor &= link.Delivers(packets.P);
                decoded += anchor ? 1 : 0;
                SendBetween(run, anchor);
            }

            intra = link.Delivers(packets.I);
            SendBetween(runs[^1], anchor && intra);
        }

        return (double)decoded / gops / gop.Length;
    }
}
