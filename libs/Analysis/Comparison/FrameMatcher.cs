using System.Collections;

namespace Framewatch.Analysis;

/// <summary>
/// Pairs the frames of two recordings. Time stamps give each distorted frame a first partner, and an offset in frames is
/// added to that. The offsets are the cheapest path through all frames (Viterbi), on which a change of offset is costly:
/// frames that were dropped for good are followed, but a freeze or a burst of damage is compared with what should have shown.
/// </summary>
public static class FrameMatcher
{
    // Costs are in frames that fit badly. The bias keeps a still scene, which fits anywhere, at its time stamps.
    private const float ChangeCost = 5;
    private const float OffsetBias = 0.03f;
    private const float NoPartnerCost = 0.5f;

    // Distances up to this come from rounding alone.
    private const float Noise = 0.05f;

    // A frame whose best distance is this many times the usual one is damaged or foreign, and adds no cost.
    private const float Foreign = 4;

    // Of two unrelated thumbnails, cells differ by about 50 levels.
    private const float Unrelated = 20;

    /// <summary>For each distorted frame, the reference's frame nearest in time; past its end, the one that would be.</summary>
    public static int[] ByTime(IReadOnlyList<Thumbnail> reference, IReadOnlyList<Thumbnail> distorted)
    {
        var (partners, at) = (new int[distorted.Count], 0);
        foreach (var (index, frame) in distorted.Index())
        {
            while (at + 1 < reference.Count && reference[at + 1].Time - frame.Time < frame.Time - reference[at].Time)
            {
                at++;
            }

            var beyond = at + 1 < reference.Count ? 0 : (frame.Time - reference[at].Time) / reference[at].Duration;
            partners[index] = at + (int)Math.Clamp(beyond + 0.49, 0, int.MaxValue / 2);
        }

        return partners;
    }

    /// <summary>
    /// The offset of each distorted frame, up to <paramref name="reach"/> either way; null if nothing is alike.
    /// </summary>
    public static int[]? Offsets(
        IReadOnlyList<Thumbnail> reference, IReadOnlyList<Thumbnail> distorted, int reach, SimdLevel simd)
    {
        var (partners, distances) = (ByTime(reference, distorted), new float[(2 * reach) + 1]);
        float Measure(int frame)
        {
            for (var state = 0; state < distances.Length; state++)
            {
                var other = partners[frame] + state - reach;
                distances[state] = other >= 0 && other < reference.Count
                    ? distorted[frame].DistanceTo(reference[other], simd)
                    : float.PositiveInfinity;
            }

            return distances.Min();
        }

        float[] best = [.. Enumerable.Range(0, distorted.Count).Select(Measure).Where(float.IsFinite).Order()];
        if (best.Length == 0 || best[best.Length / 4] > Unrelated)
        {
            return null;
        }

        var (costs, foreign) = (new float[distances.Length], Foreign * (best[best.Length / 4] + (4 * Noise)));
        var steps = new (int From, BitArray Changed)[distorted.Count];
        for (var frame = 0; frame < distorted.Count; frame++)
        {
            var (least, cheapest) = (Measure(frame), costs.Min());
            var repeat = frame > 0 && distorted[frame].DistanceTo(distorted[frame - 1], simd) <= Noise;
            steps[frame] = (Cheapest(costs, reach), new BitArray(costs.Length));
            for (var state = 0; state < costs.Length; state++)
            {
                // Coding noise and motion add as squares. The best match is noise alone, so what exceeds it is motion.
                var (square, floor) = (distances[state] * distances[state], least * least);
                var excess = float.IsFinite(square) ? Math.Min(1, (square - floor) / (floor + (Noise * Noise))) : NoPartnerCost;
                var misfit = least > foreign || repeat ? 0 : excess + (state == reach ? 0 : OffsetBias);
                steps[frame].Changed[state] = costs[state] - cheapest > ChangeCost;
                costs[state] = Math.Min(costs[state] - cheapest, ChangeCost) + misfit;
            }
        }

        var offsets = new int[distorted.Count];
        for (var (frame, state) = (distorted.Count - 1, Cheapest(costs, reach)); frame >= 0; frame--)
        {
            offsets[frame] = state - reach;
            state = steps[frame].Changed[state] ? steps[frame].From : state;
        }

        return offsets;
    }

    /// <summary>Of equals, the smallest offset.</summary>
    private static int Cheapest(float[] costs, int reach) =>
        Enumerable.Range(0, costs.Length).MinBy(state => (costs[state], Math.Abs(state - reach)));
}
