namespace Framewatch.Analysis;

/// <summary>What a programme may be doing when it passes a threshold.</summary>
internal enum Reason
{
    FromStart,
    Graphics,
    StillAfterCut,
    StillAfterFade,
    MotionDiedAway,
    LittleMoves,
    UsualStill,
    BlackPause,
    Fade,
    Shot,
    GradualChange,
    Flashes,
    Transition,
    SoundDiedAway,
    UsualPause,
    LoudPassage,
}

/// <summary>Why a fault is only a note, and the grace period for which it stays one.</summary>
/// <param name="Reason">What the programme is doing.</param>
/// <param name="Seconds">The fault turns yellow after this long, and may turn red after twice as long.</param>
internal readonly record struct Explanation(Reason Reason, double Seconds)
{
    /// <summary>A fault that is there from the first frame has no past to be judged by, and is given this long.</summary>
    public static Explanation FromStart { get; } = new(Reason.FromStart, 10);

    public static string TextOf(Reason reason) => reason switch
    {
        Reason.FromStart => "the way the programme opens",
        Reason.Graphics => "titles, slides or other graphics",
        Reason.StillAfterCut => "a still after a cut",
        Reason.StillAfterFade => "a still after a fade",
        Reason.MotionDiedAway => "motion that died away",
        Reason.LittleMoves => "a picture in which little moves",
        Reason.UsualStill => "one of this programme's many stills",
        Reason.BlackPause => "a short pause between pictures",
        Reason.Fade => "a fade",
        Reason.Shot => "the look of a new shot",
        Reason.GradualChange => "a gradual change within a shot",
        Reason.Flashes => "fast cuts, flashes or action",
        Reason.Transition => "a wipe or another transition",
        Reason.SoundDiedAway => "sound that died away",
        Reason.UsualPause => "one of this programme's many pauses",
        Reason.LoudPassage => "a loud passage",
        _ => throw new ArgumentOutOfRangeException(nameof(reason)),
    };
}
