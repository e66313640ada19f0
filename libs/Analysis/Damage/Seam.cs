using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>A site that was given a closer look.</summary>
/// <param name="Window">Its place across the picture.</param>
/// <param name="Y">The row below it.</param>
/// <param name="Score">The log-odds, in 64ths, that damage made it.</param>
/// <param name="Fresh">Whether the previous picture had no line there.</param>
internal readonly record struct Seam(int Window, int Y, int Score, bool Fresh)
{
    // Beyond these log-odds the chance is taken as 0 or 1.
    private const int Lowest = -3 * Network.One;
    private const int Highest = 10 * Network.One;

    private const int StrictBias = 3 * Network.One;

    private static readonly double[] Chances =
    [
        0,
        .. Enumerable.Range(Lowest + 1, Highest - Lowest).Select(score => 1 / (1 + Math.Exp(-(double)score / Network.One))),
    ];

    /// <summary>The chance that it is a seam, in a picture that is damaged.</summary>
    public double Chance => ChanceOf(Score);

    /// <summary>The chance where seams are twenty times rarer, so that only the plainest count.</summary>
    public double StrictChance => ChanceOf(Score - StrictBias);

    [MethodImpl(Kernel.Inline)]
    private static double ChanceOf(int score) => Chances[Branchless.Min(Branchless.Max(score, Lowest), Highest) - Lowest];
}
