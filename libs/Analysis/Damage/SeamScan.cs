using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// Finds the seams that lost data leaves: the horizontal borders of blocks that a decoder guessed, copied or got wrong.
/// A cheap pass picks the sites that stand out, and a fitted model tells seams from the picture's own lines.
/// </summary>
internal sealed unsafe class SeamScan : Scan, IScan<SeamScan>
{
    // Bounds the model's work on a picture that is full of lines.
    private const int SitesPerLook = 32;
    private const int FewestLooks = 192;

    // Rows this near the edge of the picture area often hold blanking and a scaler's border.
    private const int Border = 6;

    private static readonly Network Fitted = Network.Embedded("seams.model");

    private readonly List<Seam>[] candidates;
    private readonly int[] keptAbove;
    private readonly int[] histogram = new int[Histogram.Bins];
    private readonly List<Seam> seams = [];
    private readonly List<Seam> possible = [];

    private SeamScan(FrameWork work)
        : base(work)
    {
        Sites = new SiteMap(work);
        candidates = [.. Enumerable.Range(0, work.Stripes).Select(_ => new List<Seam>())];
        keptAbove = new int[work.Stripes + 1];
    }

    public SiteMap Sites { get; }

    /// <summary>From the top down, and from left to right within a row.</summary>
    public ReadOnlySpan<Seam> Seams => CollectionsMarshal.AsSpan(seams);

    /// <summary>Those that the model did not rule out, in the same order.</summary>
    public ReadOnlySpan<Seam> Possible => CollectionsMarshal.AsSpan(possible);

    /// <summary>Whether the picture is large enough to be judged.</summary>
    public bool Fits => Sites.Windows > 0 && Work.Height >= Region.WindowWidth;

    public static SeamScan Create(FrameWork work) => new(work);

    public override void Run(Stripe stripe) => Sites.Fill(stripe);

    public override void Refine()
    {
        seams.Clear();
        possible.Clear();
        if (!Fits)
        {
            return;
        }

        Sites.Complete();
        Work.ForStripes(Pick);
        KeepStrongest();
        Work.ForStripes(Judge);
        foreach (var seam in Seams)
        {
            if (seam.IsPossible)
            {
                possible.Add(seam);
            }
        }
    }

    /// <summary>Whether the previous picture had a line here, or a row away: a horizon drifts as the camera moves.</summary>
    [MethodImpl(Kernel.Inline)]
    private static bool WasThere(ushort* site, nint down)
    {
        var before = site + Site.PreviousStep;
        int above = before[-down], here = *before, below = before[down];

        // To the highest of the three. Comparisons are sign bits, as branches here mispredict.
        int upwards = (Branchless.Max(here, below) - above) >> 31, downwards = (here - below) >>> 31;
        before += (upwards | downwards) * down;
        return 2 * *before > site[Site.Step] & 3 * *before > 4 * Branchless.Max(before[-2 * down], before[2 * down]);
    }

    /// <summary>Lists the sites that stand out against the steps around them, with how far as their score.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void Pick(Stripe stripe)
    {
        var (region, fields, list) = (Work.Region, Work.Picture.Fields, candidates[stripe.Index]);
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

    [MethodImpl(Kernel.Hot)]
    private void KeepStrongest()
    {
        foreach (var list in candidates)
        {
            seams.AddRange(list);
        }

        var all = CollectionsMarshal.AsSpan(seams);
        Array.Clear(histogram);
        foreach (var seam in all)
        {
            histogram[seam.Score]++;
        }

        var looks = Math.Max(FewestLooks, Sites.Windows * Work.Height / SitesPerLook);
        var (cut, kept, ties) = (Histogram.CutFor(histogram, looks), 0, looks);
        foreach (var count in histogram.AsSpan(cut + 1))
        {
            ties -= count;
        }

        for (int stripe = 0, first = 0; stripe < candidates.Length; first += candidates[stripe++].Count)
        {
            foreach (var seam in all.Slice(first, candidates[stripe].Count))
            {
                all[kept] = seam;
                kept += seam.Score == cut && ties-- > 0 ? 1 : (cut - seam.Score) >>> 31;
            }

            keptAbove[stripe + 1] = kept;
        }

        CollectionsMarshal.SetCount(seams, kept);
    }

    /// <summary>Shows a stripe's seams to the model, to the nearest batch.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void Judge(Stripe stripe)
    {
        const int Batch = Network.Batch;
        var memory = stackalloc short[Batch * SeamFeatures.Count + Kernel.MaxSize];
        var features = Kernel.Align(memory);
        var scores = stackalloc int[Batch];
        var (model, fields) = (Work.Options.SeamModel ?? Fitted, Work.Picture.Fields);
        for (var next = Kernel.RoundUp(keptAbove[stripe.Index], Batch); next < keptAbove[stripe.Index + 1]; next += Batch)
        {
            var batch = CollectionsMarshal.AsSpan(seams).Slice(next, Math.Min(Batch, seams.Count - next));
            SeamFeatures.Gather(Sites, batch, fields, features, Work.Simd);
            model.Evaluate(features, scores, Work.Simd);
            for (var i = 0; i < batch.Length; i++)
            {
                var fresh = Work.HasPrevious && !WasThere(Sites.At(batch[i].Window, batch[i].Y), Sites.Pitch * fields);
                batch[i] = batch[i] with { Score = scores[i], Fresh = fresh };
            }
        }
    }
}
