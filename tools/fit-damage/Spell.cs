namespace Framewatch.FitDamage;

/// <summary>A run of visibly damaged frames, from its first to its last.</summary>
internal readonly record struct Spell(int First, int Last, int Frames)
{
    // Good frames between two damaged ones of the same spell, at most.
    private const int LongestGap = 12;

    public static List<Spell> In(Take take)
    {
        List<Spell> spells = [];
        foreach (var (number, _) in take.Frames.Index().Where(pair => pair.Item.Damaged >= Truth.VisibleShare))
        {
            if (spells is [.., var last] && number - last.Last <= LongestGap)
            {
                spells[^1] = last with { Last = number, Frames = last.Frames + 1 };
            }
            else
            {
                spells.Add(new Spell(number, number, 1));
            }
        }

        return spells;
    }

    public bool Holds(int frame) => frame >= First && frame <= Last;
}
