namespace Framewatch.Testing;

/// <summary>What a viewer saw, frame by frame. It goes by the values, since alarms lag behind by their hold times.</summary>
internal sealed class Screen
{
    /// <summary>A quiet scene stands still for less than this again and again. Exact repeats count sooner.</summary>
    public const double ShortestFreeze = 0.5;

    public const string DamageCause = "damage";

    private readonly SceneKind[] scenes;

    public Screen(Recording recording, Profile profile)
    {
        Recording = recording;
        scenes = new SceneKind[recording.Frames];
        Damage = new float[recording.Frames];
        IsSeverelyDamaged = new bool[recording.Frames];
        foreach (var kind in AlarmKinds.All.Where(kind => kind.Cause == DamageCause && profile.RuleFor(kind).Enabled))
        {
            var (rule, values) = (profile.RuleFor(kind), recording.Column(kind.Name));
            for (var frame = 0; frame < values.Length; frame++)
            {
                Damage[frame] = float.MaxNumber(Damage[frame], (float)(values[frame] / Math.Max(rule.Yellow, 1e-6)));
                IsSeverelyDamaged[frame] |= values[frame] >= rule.Red;
            }
        }

        // From the values, and not the stored scene: the test's own profile says what is black, also for a baseline.
        var black = recording.Column("black");
        var contrast = recording.Column("contrast");
        var still = Stillness(recording);
        for (var frame = 0; frame < scenes.Length; frame++)
        {
            scenes[frame] = SceneClassifier.Of(black[frame], contrast[frame], still[frame], profile);
            Damage[frame] = IsBlank(frame) ? 0 : Damage[frame];
        }
    }

    public Recording Recording { get; }

    /// <summary>The worst of the transmission measures, each in multiples of its yellow threshold.</summary>
    public float[] Damage { get; }

    /// <summary>Whether one of them is past its red threshold.</summary>
    public bool[] IsSeverelyDamaged { get; }

    /// <summary>Black, or all of one colour.</summary>
    public bool IsBlank(int frame) => scenes[frame] is SceneKind.Black or SceneKind.Blank;

    public bool IsStill(int frame) => scenes[frame] == SceneKind.Still;

    public bool IsStopped(int frame) => IsBlank(frame) || IsStill(frame);

    public bool IsBroken(int frame) => Damage[frame] >= 1;

    public bool IsPlaying(int frame) => !IsStopped(frame) && !IsBroken(frame);

    public IEnumerable<int> Frames(Func<int, bool> which) => Enumerable.Range(0, scenes.Length).Where(which);

    public IEnumerable<Stretch> Showing(Func<int, bool> which) => Frames(which).Select(Recording.Shown);

    /// <summary>
    /// The metric <c>freeze</c>, extended backwards: above 0 from a freeze's first frame on, and 0 in a mere pause. It counts the
    /// seconds so far, so the last frame of each freeze tells where it began.
    /// </summary>
    private static double[] Stillness(Recording recording)
    {
        var (still, repeated) = (recording.Column("freeze"), recording.Column("repeated"));
        var (known, left) = (new double[recording.Frames], 0.0);
        for (var frame = known.Length - 1; frame >= 0; frame--)
        {
            if (still[frame] >= ShortestFreeze || (still[frame] > 0 && repeated[frame] > 0))
            {
                left = Math.Max(left, still[frame]);
            }

            known[frame] = left > recording.Duration[frame] / 2 ? left : 0;
            left = Math.Max(0, left - recording.Duration[frame]);
        }

        return known;
    }
}
