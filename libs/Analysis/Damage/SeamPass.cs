using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// Finds the seams that lost data leaves: the horizontal borders of blocks that a decoder guessed, copied or got wrong.
/// A cheap pass picks the sites that stand out, a small model screens them, and a larger one tells seams from the
/// picture's own lines.
/// </summary>
internal sealed unsafe class SeamPass : Pass, IPass<SeamPass>
{
    // These bound the models' work on a picture that is full of lines.
    private const int SitesPerCandidate = 32;
    private const int FewestCandidates = 192;
    private const int CandidatesPerSeam = 4;

    // Rows this near the edge of the picture area often hold blanking and a scaler's border.
    private const int Border = 6;

    private readonly List<Seam>[] byStripe;
    private readonly int[] histogram = new int[Histogram.Bins];
    private readonly List<Seam> candidates = [];
    private readonly List<Seam> seams = [];

    private SeamPass(FrameWork work)
        : base(work)
    {
        Sites = new SiteMap(work);
        byStripe = [.. Enumerable.Range(0, work.Stripes).Select(_ => new List<Seam>())];
    }

    public SiteMap Sites { get; }

    /// <summary>The sites that the screen was shown, with its scores.</summary>
    public ReadOnlySpan<Seam> Candidates => CollectionsMarshal.AsSpan(candidates);

    /// <summary>Those that passed the screen, from the top down, and from left to right within a row.</summary>
    public ReadOnlySpan<Seam> Seams => CollectionsMarshal.AsSpan(seams);

    /// <summary>Whether the picture is large enough to be judged.</summary>
    public bool Fits => Sites.Windows > 0 && Work.Height >= Region.WindowWidth;

    public static SeamPass Create(FrameWork work) => new(work);

    public override void Run(Stripe stripe) => Sites.Fill(stripe);

    [MethodImpl(Kernel.Hot)]
    public override void Refine()
    {
        candidates.Clear();
        seams.Clear();
        if (!Fits)
        {
            return;
        }

        Sites.Complete();
        Work.ForStripes(Pick);
        foreach (var list in byStripe)
        {
            candidates.AddRange(list);
        }

        var (models, most) = (DamageModels.Of(Work), Math.Max(FewestCandidates, Sites.Windows * Work.Height / SitesPerCandidate));
        KeepStrongest(candidates, most);
        Work.ForStripes(stripe => Score(candidates, stripe.Index, models.Screen, SeamFeatures.ForScreen));
        foreach (var candidate in Candidates)
        {
            if (candidate.Score >= 0)
            {
                var fresh = Work.HasPrevious
                    && !WasThere(Sites.At(candidate.Window, candidate.Y), Sites.Pitch * Work.Picture.Fields);
                seams.Add(candidate with { Score = Histogram.BinOf(candidate.Score), Fresh = fresh });
            }
        }

        KeepStrongest(seams, most / CandidatesPerSeam);
        Work.ForStripes(stripe => Score(seams, stripe.Index, models.Seams, SeamFeatures.All));
    }

    /// <summary>Whether the previous picture had a line here, or a row away: a horizon drifts as the camera moves.</summary>
    [MethodImpl(Kernel.Inline)]
    private static bool WasThere(ushort* site, nint down)
    {
        var before = site + Site.PreviousStep;
        int above = before[-down], here = *before, below = before[down];

        // Moves to the strongest of the three rows. It must have been over half of the present step, and have stood out itself.
        before += above >= Math.Max(here, below) ? -down : below > here ? down : 0;
        return 2 * *before > site[Site.Step] && 3 * *before > 4 * Math.Max(before[-2 * down], before[2 * down]);
    }

    /// <summary>Lists the sites that stand out against the steps around them, with how far as their score.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void Pick(Stripe stripe)
    {
        var region = Work.Region;
        var fields = Work.Picture.Fields;
        var list = byStripe[stripe.Index];
        var memory = stackalloc ushort[Sites.Pitch + Kernel.MaxSize];
        var cues = Kernel.Align(memory);
        nint down = Sites.Pitch * fields;
        list.Clear();
        var end = Math.Min(stripe.Bottom, Work.Height - region.Bars.Bottom - Border);
        for (var y = Math.Max(stripe.Top, region.Bars.Top + Border); y < end; y++)
        {
            ulong found;
            new CueKernel(Sites.At(0, y), down, Sites.Windows, cues, &found).Run(Work.Simd);
            for (found &= region.Windows(y - fields) & region.Windows(y + fields); found != 0; found &= found - 1)
            {
                var window = BitOperations.TrailingZeroCount(found);
                var cue = Lanes<Simd128, Vector128<byte>>.MaxPair16(Simd128.Load(cues + window * Site.Sums), default);

                // A line that the previous picture had as well matters less.
                var site = Sites.At(window, y);
                var usual = site[Site.PreviousStep] + Branchless.Max(site[Site.Step - 2 * down], site[Site.Step + 2 * down]);
                list.Add(new Seam(window, y, Histogram.BinOf(cue.AsUInt16()[0] * 1024 / (usual + 256)), false));
            }
        }
    }

    /// <summary>Keeps so many of the highest scores, in their order. Each score must be a bin of the histogram.</summary>
    [MethodImpl(Kernel.Hot)]
    private void KeepStrongest(List<Seam> list, int most)
    {
        var all = CollectionsMarshal.AsSpan(list);
        if (all.Length <= most)
        {
            return;
        }

        Array.Clear(histogram);
        foreach (var seam in all)
        {
            histogram[seam.Score]++;
        }

        var cut = Histogram.CutFor(histogram, most);
        var kept = 0;
        var ties = most;
        foreach (var count in histogram.AsSpan(cut + 1))
        {
            ties -= count;
        }

        foreach (var seam in all)
        {
            // The sign bit is 1 for a score above the cut; a branch here would mispredict.
            var isAbove = (cut - seam.Score) >>> 31;

            // Every seam is written, and the next overwrites it unless it is counted. Of those at the cut, the first few count.
            all[kept] = seam;
            kept += isAbove;
            if (seam.Score == cut && ties > 0)
            {
                ties--;
                kept++;
            }
        }

        CollectionsMarshal.SetCount(list, kept);
    }

    /// <summary>Scores one part of a list with a model. The list has as many parts as the picture has stripes.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void Score(List<Seam> list, int part, Network model, int inputs)
    {
        const int Batch = Network.Batch;
        var memory = stackalloc short[Batch * SeamFeatures.All + Kernel.MaxSize];
        var features = Kernel.Align(memory);
        var scores = stackalloc int[Batch];
        var batches = (list.Count + Batch - 1) / Batch;
        for (var next = batches * part / Work.Stripes * Batch; next < batches * (part + 1) / Work.Stripes * Batch; next += Batch)
        {
            var batch = CollectionsMarshal.AsSpan(list).Slice(next, Math.Min(Batch, list.Count - next));
            SeamFeatures.Gather(Work, Sites, batch, inputs, features);
            model.Evaluate(features, scores, Work.Simd);
            for (var i = 0; i < batch.Length; i++)
            {
                batch[i] = batch[i] with { Score = scores[i] };
            }
        }
    }
}
