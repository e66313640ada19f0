namespace Framewatch.Analysis;

/// <summary>One of the horizontal parts of a picture: rows from Top up to Bottom, cut on whole cells.</summary>
internal readonly record struct Stripe(int Index, int Top, int Bottom)
{
    /// <summary>Its rows of chroma and a few around them, during <see cref="Pass.Run"/> only.</summary>
    public View Chroma { get; init; }

    /// <summary>
    /// Whether its worker is likely to take the stripe above next. It decides what is prefetched, and no value.
    /// </summary>
    public bool Upwards { get; init; }

    public static Stripe Of(int index, int count, int height)
    {
        var cellRows = (height + Region.CellSide - 1) / Region.CellSide;
        return new Stripe(
            index,
            cellRows * index / count * Region.CellSide,
            Math.Min(height, cellRows * (index + 1) / count * Region.CellSide));
    }
}
