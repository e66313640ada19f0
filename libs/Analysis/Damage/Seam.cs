using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>A site that was given a closer look.</summary>
/// <param name="Window">Its place across the picture.</param>
/// <param name="Y">The row below it.</param>
/// <param name="Score">The log-odds, in 64ths, that damage made it.</param>
/// <param name="Fresh">Whether the previous picture had no line there.</param>
internal readonly record struct Seam(int Window, int Y, int Score, bool Fresh)
{
    // The model was fitted with one site in four a seam. In service they are far rarer, so it must be this much surer.
    private const int EvenOdds = 2;

    // Beyond these log-odds the chance is taken as 0 or 1.
    private const int Lowest = -2 * Network.One;
    private const int Highest = 10 * Network.One;

    private static readonly double[] Chances =
    [
        0,
        .. Enumerable.Range(Lowest + 1, Highest - Lowest)
            .Select(score => 1 / (1 + Math.Exp(EvenOdds - (double)score / Network.One))),
    ];

    /// <summary>The chance that it is a seam.</summary>
    public double Chance
    {
        [MethodImpl(Kernel.Inline)]
        get => Chances[Branchless.Min(Branchless.Max(Score, Lowest), Highest) - Lowest];
    }

    /// <summary>Whether its chance is above 0. On a clean picture few are.</summary>
    public bool IsPossible => Score > Lowest;

    [MethodImpl(Kernel.Inline)]
    public double Weight(double ifOld) => Fresh ? Chance : Chance * ifOld;
}
