using System.Globalization;

namespace Framewatch.Prediction;

/// <summary>Reads lists such as <c>0.7,0.8,0.9</c>, alike in flags and in queries.</summary>
public static class NumberList
{
    /// <param name="text">The list.</param>
    /// <param name="usage">What is expected, for the message: "--gop takes N,M, such as 12,3".</param>
    /// <param name="least">The fewest numbers.</param>
    /// <param name="most">The most numbers.</param>
    /// <exception cref="PredictionException">It is no such list.</exception>
    public static double[] Parse(string text, string usage, int least, int most)
    {
        static double Read(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

        var numbers = Array.ConvertAll(text.Split(','), Read);
        return numbers.Length >= least && numbers.Length <= most && numbers.All(double.IsFinite)
            ? numbers
            : throw new PredictionException($"{usage}, not '{text}'");
    }
}
