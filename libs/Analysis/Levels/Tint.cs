namespace Framewatch.Analysis;

/// <summary>The mean colour of the picture area, as distances of U and V from grey.</summary>
internal readonly record struct Tint(double U, double V)
{
    public double Strength => Math.Abs(U) + Math.Abs(V);
}
