namespace Framewatch.FitDamage;

internal static class Draws
{
    public static T Pick<T>(this Random random, T[] choices) => choices[random.Next(choices.Length)];

    public static bool Chance(this Random random, double share) => random.NextDouble() < share;

    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();
}
