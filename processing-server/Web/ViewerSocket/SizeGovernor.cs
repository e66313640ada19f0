using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

/// <summary>
/// Chooses how large one viewer's previews may be. A full link first costs rate and quality; when tiles would hardly
/// move, it costs size. Times are from any one monotonic clock. Not thread-safe.
/// </summary>
internal sealed class SizeGovernor
{
    // Pictures a second for each tile. A step up takes up to 2.25 times the bytes, so the two are further apart than that.
    private const double TooJerky = 4;
    private const double SmoothEnough = 11;

    // Below this width a picture says little, so motion is given up first.
    private static readonly int Legible = PreviewSize.StepFor(160);
    private static readonly int Opening = PreviewSize.StepFor(480);
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(750);

    private readonly HashSet<int> moving = [];
    private int ceiling = Opening;
    private int largestWanted;
    private int sent;
    private TimeSpan periodStart;
    private TimeSpan blocked;
    private TimeSpan? blockedSince;

    /// <summary>The link held previews back for most of the last period.</summary>
    public bool Limited { get; private set; }

    public PreviewSize SizeFor(int wanted) => new(Math.Min(wanted, ceiling), Limited);

    /// <summary>A tile has a new picture, which is sent unless the link is full.</summary>
    public void Waiting(int channel, int wanted)
    {
        moving.Add(channel);
        largestWanted = Math.Max(largestWanted, wanted);
    }

    public void Sent() => sent++;

    /// <summary>Call it whenever a picture might be sent, with whether one waits for the link.</summary>
    public void Update(bool isBlocked, TimeSpan now)
    {
        blocked += now - (blockedSince ?? now);
        blockedSince = isBlocked ? now : null;
        var period = now - periodStart;
        if (period < Period)
        {
            return;
        }

        Limited = blocked > period / 2;
        if (moving.Count > 0)
        {
            var rate = sent / period.TotalSeconds / moving.Count;
            var used = Math.Min(ceiling, largestWanted);
            var floor = used > Legible ? TooJerky : TooJerky / 2;
            ceiling = !Limited ? Math.Min(used + (blocked < period / 8 ? 3 : 1), Math.Max(largestWanted, Opening))
                : rate < floor ? Math.Max(0, used - (rate < floor / 3 && used > Legible + 1 ? 2 : 1))
                : rate > SmoothEnough * floor / TooJerky ? Math.Min(used + 1, largestWanted)
                : used;
        }

        moving.Clear();
        periodStart = now;
        blocked = TimeSpan.Zero;
        sent = 0;
        largestWanted = 0;
    }
}
