namespace Framewatch.Testing;

/// <summary>What is wrong with a frame, in the terms in which a receiver is judged.</summary>
[Flags]
internal enum Look
{
    Playing = 0,

    /// <summary>Black, or all of one colour.</summary>
    Blank = 1,
    Frozen = 2,
    Broken = 4,
    Stopped = Blank | Frozen,
}

/// <summary>What a viewer saw, frame by frame. It goes by the values, since alarms lag behind by their hold times.</summary>
internal sealed class Screen
{
    /// <summary>A quiet scene stands still for less than this again and again. Exact repeats count sooner.</summary>
    public const double ShortestFreeze = 0.5;

    public const string DamageCause = "damage";

    // Below this deviation of luma the freeze detector sees nothing that could move.
    private const double FlatContrast = 1;

    public Screen(Recording recording, Profile profile)
    {
        Recording = recording;
        Looks = new Look[recording.Frames];
        Damage = new float[recording.Frames];
        Wrecked = new bool[recording.Frames];
        foreach (var kind in AlarmKinds.All.Where(kind => kind.Cause == DamageCause && profile.RuleFor(kind).Enabled))
        {
            var (rule, values) = (profile.RuleFor(kind), recording.Column(kind.Name));
            for (var frame = 0; frame < values.Length; frame++)
            {
                Damage[frame] = float.MaxNumber(Damage[frame], (float)(values[frame] / Math.Max(rule.Yellow, 1e-6)));
                Wrecked[frame] |= values[frame] >= rule.Red;
            }
        }

        var (black, contrast) = (recording.Column("black"), recording.Column("contrast"));
        var blackFrom = profile.RuleFor(AlarmKinds.Find("black")!).Yellow;
        for (var frame = 0; frame < Looks.Length; frame++)
        {
            var blank = black[frame] >= blackFrom || contrast[frame] < FlatContrast;
            Damage[frame] = blank ? 0 : Damage[frame];
            Looks[frame] = blank ? Look.Blank : Damage[frame] >= 1 ? Look.Broken : Look.Playing;
        }

        MarkFreezes();
    }

    public Recording Recording { get; }

    public Look[] Looks { get; }

    /// <summary>The worst of the transmission measures, each in multiples of its yellow threshold.</summary>
    public float[] Damage { get; }

    /// <summary>Whether one of them is past its red threshold.</summary>
    public bool[] Wrecked { get; }

    public IEnumerable<Stretch> Showing(Look any) =>
        Enumerable.Range(0, Looks.Length).Where(frame => (Looks[frame] & any) != 0).Select(Recording.Shown);

    /// <summary>The metric counts the seconds of a freeze so far, so the last frame of each tells where it began.</summary>
    private void MarkFreezes()
    {
        var (still, repeated) = (Recording.Column("freeze"), Recording.Column("repeated"));
        var left = 0.0;
        for (var frame = Looks.Length - 1; frame >= 0; frame--)
        {
            if (still[frame] >= ShortestFreeze || (still[frame] > 0 && repeated[frame] > 0))
            {
                left = Math.Max(left, still[frame]);
            }

            if (left > Recording.Duration[frame] / 2 && Looks[frame] != Look.Blank)
            {
                Looks[frame] |= Look.Frozen;
            }

            left = Math.Max(0, left - Recording.Duration[frame]);
        }
    }
}
