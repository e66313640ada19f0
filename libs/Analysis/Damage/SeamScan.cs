using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Analysis;

/// <summary>
/// Finds the seams that lost data leaves: the horizontal borders of blocks that a decoder guessed, copied or got wrong.
/// A cheap pass picks the sites that stand out, and a fitted model tells seams from the picture's own lines.
/// </summary>
internal sealed unsafe class SeamScan : Scan, IScan<SeamScan>
{
    // Bounds the model's work on a picture that is full of lines.
    private const int SitesPerLook = 32;
    private const int FewestLooks = 256;

    // Rows this near the edge of the picture area often hold blanking and a scaler's border.
    private const int Border = 6;

    private static readonly Network Fitted = Network.Embedded("seams.model");

    private readonly ushort* cues;
    private readonly int[] histogram = new int[Histogram.Bins];
    private readonly List<Seam> seams = [];

    private SeamScan(FrameWork work)
        : base(work)
    {
        Sites = new SiteMap(work);
        cues = work.Buffers.Add<ushort>(Sites.Windows + Kernel.MaxSize);
    }

    public SiteMap Sites { get; }

    /// <summary>From the top down, and from left to right within a row.</summary>
    public ReadOnlySpan<Seam> Seams => CollectionsMarshal.AsSpan(seams);

    /// <summary>Whether the picture is large enough to be judged.</summary>
    public bool Fits => Sites.Windows > 0 && Work.Height >= Region.WindowWidth;

    public static SeamScan Create(FrameWork work) => new(work);

    public override void Run(Stripe stripe) => Sites.Fill(stripe);

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public override void Finish()
    {
        seams.Clear();
        if (!Fits)
        {
            return;
        }

        Sites.Complete();
        Pick();
        var model = Work.Options.SeamModel ?? Fitted;
        var features = stackalloc short[SeamFeatures.Count];
        foreach (ref var seam in CollectionsMarshal.AsSpan(seams))
        {
            SeamFeatures.Gather(Sites, seam.Window, seam.Y, Work.Picture.Fields, features);
            seam = seam with { Score = model.Evaluate(features, Work.Simd) };
        }
    }

    /// <summary>Whether the previous picture had a line here, or a row away: a horizon drifts as the camera moves.</summary>
    [MethodImpl(Kernel.Inline)]
    private static bool WasThere(ushort* site, nint down)
    {
        var before = site + Site.PreviousStep;
        before += before[-down] > Math.Max(*before, before[down]) ? -down : before[down] > *before ? down : 0;
        return 2 * *before > site[Site.Step] && 3 * *before > 4 * Math.Max(before[-2 * down], before[2 * down]);
    }

    /// <summary>Lists the sites that stand out most against the steps around them.</summary>
    [MethodImpl(Kernel.Hot)]
    private void Pick()
    {
        Array.Clear(histogram);
        var (region, fields, windows) = (Work.Region, Work.Picture.Fields, Sites.Windows);
        nint down = Sites.Pitch * fields;
        for (var y = region.Bars.Top + Border; y < Work.Height - region.Bars.Bottom - Border; y++)
        {
            new CueKernel(Sites.At(0, y), down, windows, cues).Run(Work.Simd);
            for (var window = 0; window < windows; window++)
            {
                if (cues[window] == 0 || !region.ContainsWindow(window * Region.WindowWidth, y - fields)
                    || !region.ContainsWindow(window * Region.WindowWidth, y + fields))
                {
                    continue;
                }

                // A line that the previous picture had as well matters less.
                var site = Sites.At(window, y);
                var usual = site[Site.PreviousStep] + Math.Max(site[Site.Step - 2 * down], site[Site.Step + 2 * down]) + 256;
                var bin = Histogram.BinOf(cues[window] * 1024 / usual);
                histogram[bin]++;
                seams.Add(new Seam(window, y, bin, Work.HasPrevious && !WasThere(site, down)));
            }
        }

        var looks = Math.Max(FewestLooks, windows * Work.Height / SitesPerLook);
        var (cut, kept) = (Histogram.CutFor(histogram, looks), 0);
        var all = CollectionsMarshal.AsSpan(seams);
        var ties = looks;
        foreach (var count in histogram.AsSpan(cut + 1))
        {
            ties -= count;
        }

        foreach (var seam in all)
        {
            if (seam.Score > cut || (seam.Score == cut && ties-- > 0))
            {
                all[kept++] = seam;
            }
        }

        CollectionsMarshal.SetCount(seams, kept);
    }
}
