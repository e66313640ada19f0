namespace Framewatch.Analysis;

/// <summary>The working memory for one frame in flight: its region and its scans. Reused for any channel of one size.</summary>
internal sealed class FrameWork(int width, int height, AnalysisOptions options, StripePool pool) : IDisposable
{
    // A smaller picture is done in under a millisecond, and not worth waking a helper for.
    private const int PixelsWorthSharing = 1_000_000;

    private readonly List<Scan> scans = [];

    public int Width => width;

    public int Height => height;

    public AnalysisOptions Options => options;

    public SimdLevel Simd { get; } = options.Simd;

    /// <summary>Few enough for two stripes of two pictures to stay in the core's cache while every scan reads them.</summary>
    public int StripeRows => width > 2048 ? 32 : width > 768 || MayShare ? 64 : 192;

    public int Stripes => options.Stripes ?? (height + StripeRows - 1) / StripeRows;

    /// <summary>How many workers may share the stripes. Each keeps to its own run of them if it can.</summary>
    public int Shares => MayShare ? Math.Min(Stripes, pool.Threads) : 1;

    public Buffers Buffers { get; } = new();

    public Region Region { get; } = new(width, height);

    public Picture Picture { get; set; } = null!;

    /// <summary>The picture before; the picture itself when there is none to compare with.</summary>
    public Picture Previous { get; set; } = null!;

    public bool HasPrevious => Previous != Picture;

    public IReadOnlyList<Scan> Scans => scans;

    private bool MayShare => options.Parallelism == Parallelism.Stripes
        || (options.Parallelism == Parallelism.ByLoad && width * height >= PixelsWorthSharing);

    /// <summary>The one scan of this type. It must first be asked for before any frame is scanned.</summary>
    public T Scan<T>()
        where T : Scan, IScan<T>
    {
        foreach (var scan in scans)
        {
            if (scan is T wanted)
            {
                return wanted;
            }
        }

        var made = T.Create(this);
        scans.Add(made);
        return made;
    }

    /// <summary>Runs an action on every stripe, with the help of idle workers if the options allow it.</summary>
    public void ForStripes(Action<Stripe> action) => For(Stripes, index => action(Stripe.Of(index, Stripes, height)));

    /// <summary>Runs every scan on every stripe, and then refines and finishes each.</summary>
    public void ScanAll()
    {
        ForStripes(stripe =>
        {
            stripe = stripe with { Chroma = Picture.Chroma.ReadAround(stripe, Picture.Fields, Simd) };
            foreach (var scan in scans)
            {
                scan.Run(stripe);
            }
        });
        scans.ForEach(scan => scan.Refine());
        For(scans.Count, index => scans[index].Finish());
    }

    public void Dispose() => Buffers.Dispose();

    private void For(int parts, Action<int> part)
    {
        if (MayShare && (options.Parallelism == Parallelism.Stripes || pool.Idle > 0))
        {
            pool.For(parts, part);
            return;
        }

        for (var index = 0; index < parts; index++)
        {
            part(index);
        }
    }
}
