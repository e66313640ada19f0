namespace Framewatch.Analysis;

/// <summary>
/// Measures one capture run's frames on a shared pool. A frame is made a picture, scanned stripe by stripe, and then
/// handed to the detectors; only that last, light step must wait for the frame before.
/// </summary>
public sealed class ChannelAnalyzer : IAsyncDisposable
{
    private readonly StripePool pool;
    private readonly AnalysisOptions options;
    private readonly Metric[] unwanted;
    private readonly PictureShelf pictures = new();
    private IDetector[] detectors;
    private DetectorMemory? toRestore;
    private Turn? latest;

    /// <exception cref="NotSupportedException">This processor lacks the vector width that was asked for.</exception>
    public ChannelAnalyzer(StripePool pool, AnalysisOptions options)
    {
        if (!SimdSupport.IsAvailable(options.Simd))
        {
            throw new NotSupportedException($"This processor has no {(int)options.Simd}-bit vectors.");
        }

        (this.pool, this.options) = (pool, options);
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

    /// <summary>Sees each frame's scans after the detectors, for fitting models.</summary>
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
        var turn = new Turn(frame.Retain(), Profile, latest) { ToRestore = toRestore, SavesMemory = saveMemory };
        toRestore = null;
        try
        {
            _ = pool.RunAsync(() => Run(turn));
        }
        catch (ObjectDisposedException closed)
        {
            frame.Dispose();
            return Task.FromException<FrameResult>(closed);
        }

        latest = turn;
        return turn.Result.Task;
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

    /// <summary>Measures one frame by itself and forgets it. Call it on a worker.</summary>
    internal static void MeasureAlone(Frame frame, StripePool pool, AnalysisOptions options)
    {
        var turn = new Turn(frame.Retain(), Profile.Default, null);
        new ChannelAnalyzer(pool, options).Run(turn);
        turn.Picture?.Dispose();
    }

    private IDetector[] NewDetectors() => [.. Detectors.For(options.Only).Select(info => info.Create(options.Simd))];

    private void Keep(Snapshot state) => Array.ForEach(detectors, detector => detector.Keep(state));

    private FrameWork Equip(int width, int height)
    {
        var work = new FrameWork(width, height, options, pool);
        Array.ForEach(detectors, detector => detector.Require(work));
        return work;
    }

    private void Run(Turn turn)
    {
        try
        {
            Scan(turn);
        }
        catch (Exception error)
        {
            turn.Failure = error;
        }

        // If the frame before is not done, its worker finishes this one too. So a fast core need not wait for a slow one.
        turn.Filled.TrySetResult();
        _ = (turn.Before?.Done.Task ?? Task.CompletedTask).ContinueWith(
            _ => Finish(turn), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
    }

    // Jobs start in order, so the turn before is already on a worker whenever this one waits for it.
    private void Scan(Turn turn)
    {
        var (before, width, height) = (turn.Before, turn.Frame.Format.Width, turn.Frame.Format.Height);
        var work = turn.Work = StripePool.Bench.Lend(width, height, options, Equip, until: turn.Done.Task);
        var picture = pictures.Take(width, height);
        try
        {
            picture.Begin(turn.Frame);
            work.ForStripes(stripe => picture.Fill(stripe, options.Simd));
            picture.Complete();
        }
        catch
        {
            picture.Dispose();
            throw;
        }

        turn.Picture = picture;
        turn.Filled.SetResult();
        work.Region.Update(picture.Luma, turn.Profile.Masks);
        pool.Wait(before?.Filled.Task ?? Task.CompletedTask);
        work.Picture = picture;
        work.Previous = turn.Follows(before) ? before!.Picture! : picture;
        work.ScanAll();
    }

    private void Finish(Turn turn)
    {
        var result = new FrameResult(turn.Frame.Number, turn.Frame.Time, turn.Frame.Duration)
        {
            Format = SourceFormat.Of(turn.Frame),
        };
        try
        {
            if (turn is { Failure: null, Work: { } work })
            {
                Measure(turn, work, result);
                result.Memory = turn.SavesMemory ? new DetectorMemory(result.Number, Snapshot.Save(Keep)) : null;
                Array.ForEach(unwanted, metric => result[metric] = null);
                Inspect?.Invoke(work);
            }
        }
        catch (Exception error)
        {
            turn.Failure = error;
        }

        if (turn.Before?.Picture is { } spent)
        {
            pictures.Return(spent);
        }

        turn.Frame.Dispose();
        (turn.Before, turn.Work) = (null, null);
        _ = turn.Failure is null ? turn.Result.TrySetResult(result) : turn.Result.TrySetException(turn.Failure);
        turn.Done.SetResult();
    }

    private void Measure(Turn turn, FrameWork work, FrameResult result)
    {
        void MeasureAll() => Array.ForEach(detectors, detector => detector.Measure(turn.Frame, work, turn.Profile, result));

        var isSavedFrame = turn.ToRestore?.Frame == result.Number;
        if (isSavedFrame)
        {
            MeasureAll();
        }

        if (turn.ToRestore is { } memory && !Snapshot.TryRestore(memory.Bytes, Keep))
        {
            detectors = NewDetectors();
            MeasureAll();
        }
        else if (!isSavedFrame)
        {
            MeasureAll();
        }
    }

    /// <summary>One frame's way through, as far as the next frame needs to know of it.</summary>
    private sealed class Turn(Frame frame, Profile profile, Turn? before)
    {
        private readonly long number = frame.Number;

        public Frame Frame => frame;

        public Profile Profile => profile;

        public DetectorMemory? ToRestore { get; init; }

        public bool SavesMemory { get; init; }

        public Turn? Before { get; set; } = before;

        public Picture? Picture { get; set; }

        public FrameWork? Work { get; set; }

        public Exception? Failure { get; set; }

        public TaskCompletionSource Filled { get; } = new();

        public TaskCompletionSource<FrameResult> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Done { get; } = new();

        /// <summary>Nothing is compared across a gap or a change of size.</summary>
        public bool Follows(Turn? other) => other is { Picture.Luma: var luma }
            && other.number == number - 1
            && (luma.Width, luma.Height) == (frame.Format.Width, frame.Format.Height);
    }
}
