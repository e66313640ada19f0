namespace Framewatch.Prediction;

/// <summary>
/// Q, the "decodable frame rate" of section IV.A of Koumaras et al.: the share of pictures that arrive whole, as do all
/// that they are predicted from, when each packet is lost by itself with the same chance.
/// </summary>
public static class DecodableShare
{
    /// <exception cref="PredictionException">The loss rate is not from 0 to 1.</exception>
    public static double Of(Gop gop, PicturePackets packets, double loss)
    {
        var arrives = 1 - PredictionException.Within("the loss rate", loss, 0, 1);
        var i = Math.Pow(arrives, packets.I);
        var p = Math.Pow(arrives, packets.P);
        var b = Math.Pow(arrives, packets.B);
        var runs = gop.Runs();

        // The chance that the latest I or P picture decodes: S(I), then each S(P_j).
        var anchor = i;
        var decoded = anchor;
        foreach (var run in runs.AsSpan(..^1))
        {
            anchor *= p;
            decoded += anchor + (run * anchor * b);
        }

        return (decoded + (runs[^1] * anchor * i * b)) / gop.Length;
    }

    /// <summary>The loss rate at which Q falls to <paramref name="share"/>, found by bisection.</summary>
    public static double LossFor(Gop gop, PicturePackets packets, double share)
    {
        double low = 0, high = 1;
        for (var step = 0; step < 64; step++)
        {
            var middle = (low + high) / 2;
            if (Of(gop, packets, middle) > share)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high;
    }
}
