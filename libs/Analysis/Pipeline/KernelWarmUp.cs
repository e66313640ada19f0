namespace Framewatch.Analysis;

/// <summary>Kernels are compiled for the processor when they first run, which takes longer than a hundred frames do.</summary>
public static class KernelWarmUp
{
    /// <summary>Measures a small picture on a worker, so that the caller can open its input meanwhile.</summary>
    public static void Start(StripePool pool, AnalysisOptions options) => _ = pool.RunOnWorkerAsync(worker =>
    {
        using var frames = new FramePool(spares: 0);
        using var frame = frames.Rent(new PictureFormat(2 * Region.WindowWidth, 2 * Region.WindowWidth));
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            // Flat boxes with sharp sides make every pass run its rarer kernels too.
            for (var y = 0; y < frame[plane].Height; y++)
            {
                frame[plane].Row(y).Fill(60);
                frame[plane].Row(y).Slice(y / 24 * 8 % 32, 24).Fill((byte)(y / 24 % 2 == 0 ? 200 : 120));
            }
        }

        ChannelAnalyzer.MeasureAlone(frame, pool, worker, options);
    });
}
