namespace Framewatch.Analysis;

/// <summary>
/// The working memory for one frame in flight: its region and its passes. It belongs to one worker, which reuses it for any
/// channel of one size.
/// </summary>
internal sealed class FrameWork(int width, int height, AnalysisOptions options, StripePool pool, Worker owner) : IDisposable
{
    // A smaller picture is done in under a millisecond, and not worth waking another worker for.
    private const int PixelsWorthSharing = 1_000_000;

    private readonly List<Pass> passes = [];
    private readonly ScratchBuffer chromaRow = new();

    public int Width => width;

    public int Height => height;

    public AnalysisOptions Options => options;

    public SimdLevel Simd { get; } = options.Simd;

    /// <summary>Few enough for two stripes of two pictures to stay in the core's cache while every pass reads them.</summary>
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

    public IReadOnlyList<Pass> Passes => passes;

    private bool MayShare => options.Parallelism == Parallelism.Stripes
        || (options.Parallelism == Parallelism.ByLoad && width * height >= PixelsWorthSharing);

    /// <summary>The one pass of this type. It must first be asked for before the first frame.</summary>
    public T Pass<T>()
        where T : Pass, IPass<T>
    {
        foreach (var pass in passes)
        {
            if (pass is T wanted)
            {
                return wanted;
            }
        }

        var made = T.Create(this);
        passes.Add(made);
        return made;
    }

    /// <summary>One row of a picture's chroma, for a detector. Valid until the next call.</summary>
    public unsafe byte* ChromaRow(Picture picture, int y) => picture.Chroma.Read(y, y + 1, Simd, chromaRow).Row(y);

    /// <summary>
    /// Runs an action on every stripe, with the help of idle workers if the options allow it. Only the owner calls it.
    /// </summary>
    public void ForStripes(Action<Stripe> action) => For(Stripes, task => action(StripeOf(task)));

    /// <summary>Runs every pass on every stripe, and then refines and finishes each.</summary>
    public void RunPasses()
    {
        For(Stripes, task =>
        {
            var stripe = StripeOf(task);
            stripe = stripe with { Chroma = Picture.Chroma.ReadAround(stripe, Picture.Fields, Simd, task.Worker.Scratch) };
            foreach (var pass in passes)
            {
                pass.Run(stripe);
            }
        });
        passes.ForEach(pass => pass.Refine());
        For(passes.Count, task => passes[task.Index].Finish());
    }

    public void Dispose()
    {
        Buffers.Dispose();
        chromaRow.Dispose();
    }

    private Stripe StripeOf(StripeTask task) => Stripe.Of(task.Index, Stripes, height) with { Upwards = task.Upwards };

    private void For(int parts, Action<StripeTask> part)
    {
        if (MayShare && (options.Parallelism == Parallelism.Stripes || pool.Idle > 0))
        {
            pool.For(owner, parts, part);
            return;
        }

        for (var index = 0; index < parts; index++)
        {
            part(new StripeTask(index, owner));
        }
    }
}
