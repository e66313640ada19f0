namespace Framewatch.Prediction;

/// <summary>No prediction can be made from these values. The message is one line that names the cause.</summary>
public sealed class PredictionException(string message) : Exception(message)
{
    internal static double Within(string what, double value, double least, double most) => value >= least && value <= most
        ? value
        : throw new PredictionException($"{what} must be from {least} to {most}, not {value}");
}
