namespace Framewatch.Analysis;

/// <summary>
/// What the rules know of a frame beside its values. The first frame of a run is like itself, and has no motion.
/// </summary>
internal readonly record struct SceneCues
{
    // Graphics have plain ground, and edges nearer the full range than a camera or a faulty chain gives.
    private const double GraphicsGroundShare = 0.2;
    private const double GraphicsEdgeHeight = 130;

    private const double SameShotLikeness = 0.8;

    /// <summary>The mean luma.</summary>
    public float Level { get; init; }

    /// <summary>Its change, over the same cells, so that bars which come and go add none.</summary>
    public float LevelChange { get; init; }

    /// <summary>The standard deviation of the blocks' luma. It falls and rises with a fade.</summary>
    public float Spread { get; init; }

    /// <summary>The mean change of a block's luma since the previous picture, in levels.</summary>
    public float Motion { get; init; }

    /// <summary>
    /// The correlation of the blocks with the previous picture's: near 1 within a shot, whatever happens to its brightness,
    /// contrast or sharpness, and far lower across a cut.
    /// </summary>
    public float Likeness { get; init; }

    /// <summary>The share of cells that changed by more than coding noise.</summary>
    public float MovingShare { get; init; }

    /// <summary>The share of cells that are flat and at the commonest level of such cells: the ground of a graphic.</summary>
    public float GroundShare { get; init; }

    /// <summary>The share of the screen that is bars or masked. The other shares are of the rest.</summary>
    public float BarShare { get; init; }

    /// <summary>The height of the strongest edges, in levels.</summary>
    public float EdgeHeight { get; init; }

    /// <summary>Of the loudest channel, in dBFS; null if the frame has no sound.</summary>
    public double? SoundLevel { get; init; }

    /// <summary>The first frame of a shot.</summary>
    public bool IsCut { get; init; }

    /// <summary>Plainly within a fade or a dissolve.</summary>
    public bool IsFading { get; init; }

    public bool IsGraphics => GroundShare >= GraphicsGroundShare && EdgeHeight >= GraphicsEdgeHeight;

    /// <summary>Whether it plainly shows what the previous picture showed.</summary>
    public bool IsSameShot => !IsCut && Likeness >= SameShotLikeness;
}
