namespace Framewatch.Analysis;

/// <summary>Sums of luma over one cell, and of its change since the previous picture.</summary>
internal readonly record struct CellLevels(int Sum, int Squares, int PreviousSum, int ChangeSquares)
{
    public const int Samples = Region.CellSide * Region.CellSide;

    /// <summary>The cell's variance, times <see cref="Samples"/>.</summary>
    public int Spread => Squares - (int)((long)Sum * Sum / Samples);
}

/// <summary>Sums over one cell's 3x3 neighbourhoods.</summary>
/// <param name="Gradient">The Sobel magnitudes, each rounded.</param>
/// <param name="GradientSquares">Their exact squares.</param>
/// <param name="Laplacian">The magnitudes of the response to [1, -2, 1] in both axes.</param>
/// <param name="SteepestX">The largest Sobel response along a row.</param>
/// <param name="SteepestY">The largest down a column.</param>
internal readonly record struct CellDetail(int Gradient, int GradientSquares, int Laplacian, ushort SteepestX, ushort SteepestY);
