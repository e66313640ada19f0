namespace Framewatch.Analysis;

/// <summary>
/// Measures one capture run's frames on a shared pool. A frame is copied into a picture, scanned stripe by stripe, and
/// then handed to the detectors; only that last, light step must wait for the frame before.
/// </summary>
public sealed class ChannelAnalyzer : IAsyncDisposable
{
    // Few enough for a stripe of two pictures to stay in the core's cache while every scan reads it.
    private const int StripeRows = 64;

    private readonly StripePool pool;
    private readonly AnalysisOptions options;
    private readonly IDetector[] detectors;
    private readonly Metric[] unwanted;
    private readonly Shelf<Picture> pictures = new((width, height) => new Picture(width, height));
    private readonly Shelf<FrameWork> works;
    private Turn? latest;
    private Task delivered = Task.CompletedTask;

    /// <exception cref="NotSupportedException">This processor lacks the vector width that was asked for.</exception>
    public ChannelAnalyzer(StripePool pool, AnalysisOptions options)
    {
        if (!SimdSupport.IsAvailable(options.Simd))
        {
            throw new NotSupportedException($"This processor has no {(int)options.Simd}-bit vectors.");
        }

        (this.pool, this.options) = (pool, options);
        unwanted = [.. Metrics.All.Where(metric => options.Only?.Contains(metric.Name) == false)];
        detectors = [.. Detectors.All.Where(info => info.Metrics.Except(unwanted).Any())
            .Select(info => info.Create(options.Simd))];
        works = new((width, height) =>
        {
            var work = new FrameWork(width, height, options);
            Array.ForEach(detectors, detector => detector.Require(work));
            return work;
        });
    }

    /// <summary>Its masks and sound settings apply from the next frame given.</summary>
    public Profile Profile { get; set; } = Profile.Default;

    /// <summary>Sees each frame's scans after the detectors, for fitting models.</summary>
    internal Action<FrameWork>? Inspect { get; init; }

    /// <summary>
    /// Starts on a frame, which it retains for as long as it needs. Give frames in order, from one caller. Several may
    /// be under way at once (one more than the pool has threads is plenty), and they complete in order.
    /// </summary>
    public Task<FrameResult> AnalyzeAsync(Frame frame)
    {
        latest = new Turn(frame.Retain(), Profile, latest);
        var result = RunAsync(latest, delivered);
        delivered = result;
        return result;
    }

    /// <summary>Waits for the frames under way, and frees the working memory.</summary>
    public ValueTask DisposeAsync() => RestAsync();

    /// <summary>Frees the working memory for a pause in the frames. The next one is compared with none before it.</summary>
    public async ValueTask RestAsync()
    {
        await delivered.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        latest?.Picture?.Dispose();
        latest = null;
        pictures.Dispose();
        works.Dispose();
    }

    private async Task<FrameResult> RunAsync(Turn turn, Task before)
    {
        using var frame = turn.Frame;
        var result = new FrameResult(frame.Number, frame.Time, frame.Duration);
        if (options.Parallelism == Parallelism.Stripes)
        {
            await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        try
        {
            await pool.RunAsync(() => Analyze(turn, result)).ConfigureAwait(false);
        }
        finally
        {
            await before.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return result;
    }

    // Jobs start in order, so the turn before is already on a worker whenever this one waits for it.
    private void Analyze(Turn turn, FrameResult result)
    {
        var (frame, before) = (turn.Frame, turn.Before);
        var (width, height) = (frame.Format.Width, frame.Format.Height);
        var stripes = options.Stripes ?? (height + StripeRows - 1) / StripeRows;
        FrameWork? work = null;
        try
        {
            var picture = pictures.Take(width, height);
            For(stripes, index => picture.Fill(frame, Stripe.Of(index, stripes, height), options.Simd));
            picture.Complete(frame.Format.Interlaced);
            turn.Picture = picture;
            turn.Filled.TrySetResult();

            work = works.Take(width, height);
            work.Region.Update(Bars.Find(picture.Luma), turn.Profile.Masks);
            before?.Filled.Task.Wait();
            work.Picture = picture;
            work.Previous = turn.Follows(before) ? before!.Picture! : picture;
            ScanAll(work, stripes);

            before?.Done.Task.Wait();
            Array.ForEach(detectors, detector => detector.Measure(frame, work, turn.Profile, result));
            Array.ForEach(unwanted, metric => result[metric] = null);
            Inspect?.Invoke(work);
        }
        finally
        {
            turn.Filled.TrySetResult();
            before?.Done.Task.Wait();
            if (before?.Picture is { } spent)
            {
                pictures.Return(spent, spent.Luma.Width, spent.Luma.Height);
            }

            if (work is not null)
            {
                works.Return(work, width, height);
            }

            turn.Before = null;
            turn.Done.SetResult();
        }
    }

    private void ScanAll(FrameWork work, int stripes)
    {
        var scans = work.Scans;
        For(stripes, index =>
        {
            for (var i = 0; i < scans.Count; i++)
            {
                scans[i].Run(Stripe.Of(index, stripes, work.Height));
            }
        });
        For(scans.Count, index => scans[index].Finish());
    }

    private void For(int parts, Action<int> part)
    {
        if (options.Parallelism == Parallelism.Stripes || (options.Parallelism == Parallelism.ByLoad && pool.Idle > 0))
        {
            pool.For(parts, part);
            return;
        }

        for (var index = 0; index < parts; index++)
        {
            part(index);
        }
    }

    /// <summary>One frame's way through, as far as the next frame needs to know of it.</summary>
    private sealed class Turn(Frame frame, Profile profile, Turn? before)
    {
        private readonly long number = frame.Number;

        public Frame Frame => frame;

        public Profile Profile => profile;

        public Turn? Before { get; set; } = before;

        public Picture? Picture { get; set; }

        public TaskCompletionSource Filled { get; } = new();

        public TaskCompletionSource Done { get; } = new();

        /// <summary>Nothing is compared across a gap or a change of size.</summary>
        public bool Follows(Turn? other) => other is { Picture.Luma: var luma }
            && other.number == number - 1
            && (luma.Width, luma.Height) == (frame.Format.Width, frame.Format.Height);
    }
}
