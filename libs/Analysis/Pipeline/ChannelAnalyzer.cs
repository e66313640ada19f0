namespace Framewatch.Analysis;

/// <summary>
/// Measures one capture run's frames on a shared pool. A frame is converted to a <see cref="Picture"/>, the passes run over
/// it stripe by stripe, and the detectors read their results. Only that last, light step must wait for the frame before.
/// </summary>
public sealed class ChannelAnalyzer : IAsyncDisposable
{
    private readonly StripePool pool;
    private readonly AnalysisOptions options;
    private readonly Metric[] unwanted;
    private readonly PicturePool pictures = new();
    private IDetector[] detectors;
    private DetectorMemory? toRestore;
    private FrameJob? latest;

    /// <exception cref="NotSupportedException">This processor lacks the vector width that was asked for.</exception>
    public ChannelAnalyzer(StripePool pool, AnalysisOptions options)
    {
        if (!SimdSupport.IsAvailable(options.Simd))
        {
            throw new NotSupportedException($"This processor has no {(int)options.Simd}-bit vectors.");
        }

        this.pool = pool;
        this.options = options;
        unwanted = [.. Metrics.All.Where(metric => options.Only?.Contains(metric.Name) == false)];
        detectors = NewDetectors();
    }

    /// <summary>Its masks and sound settings apply from the next frame given.</summary>
    public Profile Profile { get; set; } = Profile.Default;

    /// <summary>
    /// Carries on from another analyser. Begin with the frame at which this was saved, and discard that frame's result:
    /// all later ones are then exactly what the other would have given. Beginning later is like a gap.
    /// </summary>
    public DetectorMemory? Memory
    {
        get;
        init => field = toRestore = value;
    }

    /// <summary>Sees each frame's passes after the detectors, for fitting models.</summary>
    internal Action<FrameWork>? Inspect { get; init; }

    /// <summary>
    /// Starts on a frame, which it retains until the next one is measured; its samples must not change meanwhile. Give
    /// frames in order, from one caller. Several may be under way at once (one more than the pool has threads is plenty),
    /// and they complete in order.
    /// </summary>
    public Task<FrameResult> AnalyzeAsync(Frame frame) => AnalyzeAsync(frame, saveMemory: false);

    /// <summary>The same, and gives the result a <see cref="FrameResult.Memory"/> if asked.</summary>
    public Task<FrameResult> AnalyzeAsync(Frame frame, bool saveMemory)
    {
        var job = new FrameJob(frame.Retain(), Profile, latest) { ToRestore = toRestore, SavesMemory = saveMemory };
        toRestore = null;
        try
        {
            _ = pool.RunOnWorkerAsync(worker => Run(job, worker));
        }
        catch (ObjectDisposedException closed)
        {
            frame.Dispose();
            return Task.FromException<FrameResult>(closed);
        }

        latest = job;
        return job.Result.Task;
    }

    /// <summary>Waits for the frames under way, and frees the pictures.</summary>
    public ValueTask DisposeAsync() => RestAsync();

    /// <summary>Frees the pictures for a pause in the frames. The next one is compared with none before it.</summary>
    public async ValueTask RestAsync()
    {
        await (latest?.Result.Task ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        latest?.Picture?.Dispose();
        latest = null;
        pictures.Dispose();
    }

    /// <summary>Measures one frame by itself on the calling worker, and discards the result.</summary>
    internal static void MeasureAlone(Frame frame, StripePool pool, Worker worker, AnalysisOptions options)
    {
        var job = new FrameJob(frame.Retain(), Profile.Default, null);
        new ChannelAnalyzer(pool, options).Run(job, worker);
        job.Picture?.Dispose();
    }

    private IDetector[] NewDetectors() => [.. Detectors.For(options.Only).Select(info => info.Create(options.Simd))];

    private void Keep(Snapshot state) => Array.ForEach(detectors, detector => detector.Keep(state));

    private FrameWork NewWork(int width, int height, Worker worker)
    {
        var work = new FrameWork(width, height, options, pool, worker);
        Array.ForEach(detectors, detector => detector.Require(work));
        return work;
    }

    private void Run(FrameJob job, Worker worker)
    {
        try
        {
            RunPasses(job, worker);
        }
        catch (Exception error)
        {
            job.Failure = error;
        }

        // If the frame before is not done, its worker finishes this one too. So a fast core need not wait for a slow one.
        job.Filled.TrySetResult();
        _ = (job.Before?.Done.Task ?? Task.CompletedTask).ContinueWith(
            _ => Finish(job), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
    }

    // Jobs start in order, so the job before is already on a worker whenever this one waits for it.
    private void RunPasses(FrameJob job, Worker worker)
    {
        var before = job.Before;
        var width = job.Frame.Format.Width;
        var height = job.Frame.Format.Height;
        var work = worker.Frames.Lend(width, height, options, () => NewWork(width, height, worker), until: job.Done.Task);
        job.Work = work;
        var picture = pictures.Take(width, height);
        try
        {
            picture.Begin(job.Frame);
            work.ForStripes(stripe => picture.Fill(stripe, options.Simd));
            picture.Complete();
        }
        catch
        {
            picture.Dispose();
            throw;
        }

        job.Picture = picture;
        job.Filled.SetResult();
        work.Region.Update(picture.Luma, job.Profile.Masks);
        pool.Wait(worker, before?.Filled.Task ?? Task.CompletedTask);
        work.Picture = picture;
        work.Previous = job.Follows(before) ? before!.Picture! : picture;
        work.RunPasses();
    }

    private void Finish(FrameJob job)
    {
        var result = new FrameResult(job.Frame.Number, job.Frame.Time, job.Frame.Duration)
        {
            Format = SourceFormat.Of(job.Frame),
        };
        try
        {
            if (job is { Failure: null, Work: { } work })
            {
                Measure(job, work, result);
                result.Memory = job.SavesMemory ? new DetectorMemory(result.Number, Snapshot.Save(Keep)) : null;
                Array.ForEach(unwanted, metric => result[metric] = null);
                Inspect?.Invoke(work);
            }
        }
        catch (Exception error)
        {
            job.Failure = error;
        }

        if (job.Before?.Picture is { } spent)
        {
            pictures.Return(spent);
        }

        job.Frame.Dispose();
        job.Before = null;
        job.Work = null;
        if (job.Failure is null)
        {
            job.Result.SetResult(result);
        }
        else
        {
            job.Result.SetException(job.Failure);
        }

        job.Done.SetResult();
    }

    private void Measure(FrameJob job, FrameWork work, FrameResult result)
    {
        void MeasureAll() => Array.ForEach(detectors, detector => detector.Measure(job.Frame, work, job.Profile, result));

        // A snapshot leaves out what its own frame gives, so that frame is measured before the restore, and any later one after.
        var isSavedFrame = job.ToRestore?.Frame == result.Number;
        if (isSavedFrame)
        {
            MeasureAll();
        }

        if (job.ToRestore is { } memory && !Snapshot.TryRestore(memory.Bytes, Keep))
        {
            detectors = NewDetectors();
            MeasureAll();
        }
        else if (!isSavedFrame)
        {
            MeasureAll();
        }
    }

    /// <summary>
    /// One frame in flight. The next frame's job waits until this one's picture is filled, and later until it is done.
    /// </summary>
    private sealed class FrameJob(Frame frame, Profile profile, FrameJob? before)
    {
        private readonly long number = frame.Number;

        public Frame Frame => frame;

        public Profile Profile => profile;

        public DetectorMemory? ToRestore { get; init; }

        public bool SavesMemory { get; init; }

        public FrameJob? Before { get; set; } = before;

        public Picture? Picture { get; set; }

        public FrameWork? Work { get; set; }

        public Exception? Failure { get; set; }

        public TaskCompletionSource Filled { get; } = new();

        public TaskCompletionSource<FrameResult> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Done { get; } = new();

        /// <summary>Nothing is compared across a gap or a change of size.</summary>
        public bool Follows(FrameJob? other) => other is { Picture.Luma: var luma }
            && other.number == number - 1
            && (luma.Width, luma.Height) == (frame.Format.Width, frame.Format.Height);
    }
}
