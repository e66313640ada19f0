namespace Framewatch.Analysis;

/// <summary>
/// What kind of moment a frame is. Where several fit, the later one here holds. The numbers are stored as the metric
/// <c>scene</c>, and never change.
/// </summary>
public enum SceneKind
{
    Moving,

    /// <summary>A dim picture that moves.</summary>
    Dark,

    /// <summary>A picture that is mostly flat ground and moves: titles, slides, menus.</summary>
    Graphics,

    /// <summary>Within a fade or a dissolve.</summary>
    Fade,

    /// <summary>The first frame of a shot.</summary>
    Cut,

    /// <summary>It has not moved for 0.1 s or more. The metric <c>freeze</c> says since when.</summary>
    Still,

    /// <summary>All of one colour, other than black.</summary>
    Blank,
    Black,
}
