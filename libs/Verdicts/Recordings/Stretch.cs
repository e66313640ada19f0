namespace Framewatch.Testing;

/// <summary>A piece of time, in seconds from the start of a run.</summary>
public readonly record struct Stretch(double FromS, double ToS)
{
    internal double Seconds => ToS - FromS;

    public bool Overlaps(Stretch other) => FromS < other.ToS && other.FromS < ToS;

    internal bool Contains(double time) => time >= FromS && time < ToS;

    internal Stretch Within(Stretch limits) =>
        new(Math.Clamp(FromS, limits.FromS, limits.ToS), Math.Clamp(ToS, limits.FromS, limits.ToS));

    /// <summary>In order, with those that are no more than <paramref name="bridge"/> apart made one.</summary>
    internal static List<Stretch> Join(IEnumerable<Stretch> stretches, double bridge = 0)
    {
        List<Stretch> joined = [];
        foreach (var next in stretches.OrderBy(stretch => stretch.FromS))
        {
            if (joined is [.., var last] && next.FromS - last.ToS <= bridge)
            {
                joined[^1] = last with { ToS = Math.Max(last.ToS, next.ToS) };
            }
            else
            {
                joined.Add(next);
            }
        }

        return joined;
    }

    /// <summary>What is left of some stretches without others. Both lists must be joined.</summary>
    internal static List<Stretch> Except(List<Stretch> stretches, List<Stretch> others)
    {
        List<Stretch> left = [];
        var first = 0;
        foreach (var stretch in stretches)
        {
            while (first < others.Count && others[first].ToS <= stretch.FromS)
            {
                first++;
            }

            var from = stretch.FromS;
            for (var next = first; next < others.Count && others[next].FromS < stretch.ToS; next++)
            {
                left.Add(new Stretch(from, others[next].FromS));
                from = others[next].ToS;
            }

            left.Add(new Stretch(from, stretch.ToS));
        }

        return left.FindAll(stretch => stretch.Seconds > 0);
    }

    /// <summary>The time that two joined lists share.</summary>
    internal static List<Stretch> Common(List<Stretch> one, List<Stretch> other) => Except(one, Except(one, other));
}
