using Framewatch.Analysis;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>Analyses one input in this process: the calling thread decodes while the pool measures.</summary>
internal sealed class InputAnalysis : IDisposable
{
    /// <summary>Bounds the memory of the frames under way, however many workers there are.</summary>
    private const int MaxFramesUnderWay = 8;

    private readonly MediaInput input;
    private readonly MediaReader reader;
    private readonly CancellationToken cancellation;

    private InputAnalysis(MediaInput input, CancellationToken cancellation)
    {
        this.input = input;
        this.cancellation = cancellation;
        reader = MediaReader.Open(input, cancellation);
    }

    /// <inheritdoc cref="MediaReader.Progress"/>
    public double? Progress => reader.Progress;

    /// <exception cref="CommandException">The input cannot be used.</exception>
    public static InputAnalysis Open(MediaInput input, CancellationToken cancellation)
    {
        try
        {
            return new InputAnalysis(input, cancellation);
        }
        catch (MediaException error)
        {
            throw CommandException.For(input, error);
        }
    }

    /// <summary>Reads to the end. Cancelling, or a live input that fails, ends it early with what is there.</summary>
    /// <param name="pool">The workers.</param>
    /// <param name="options">What to measure.</param>
    /// <param name="profile">How to judge it.</param>
    /// <param name="limit">The media time to stop at.</param>
    /// <param name="onResult">Gets each frame's result, in order, on the calling thread.</param>
    /// <exception cref="CommandException">The input gave no picture at all.</exception>
    public AnalysisReport Run(
        StripePool pool, AnalysisOptions options, Profile profile, TimeSpan? limit = null, Action<FrameResult>? onResult = null)
    {
        var report = new AnalysisReport(input.ToString(), reader.Codec, reader.Program, profile);
        var analyzer = new ChannelAnalyzer(pool, options) { Profile = profile };
        var underWay = new Queue<(Task<FrameResult> Result, int TransportFaults)>();
        try
        {
            var failure = Feed(analyzer);
            Collect(leave: 0);
            if (failure is not null && report.Frames == 0)
            {
                throw failure is MediaException unusable ? CommandException.For(input, unusable) : failure;
            }

            ReportEnd(report, failure);
            report.Finish(reader.Transport);
            return report;
        }
        finally
        {
            analyzer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }

        Exception? Feed(ChannelAnalyzer analyzer)
        {
            try
            {
                while (true)
                {
                    cancellation.ThrowIfCancellationRequested();
                    using var frame = reader.Read();
                    if (reader.Skipped is var (pictures, reason))
                    {
                        Collect(leave: 0);
                        report.AddEvent("skipped", $"{Summary.Count(pictures, "picture")} left out: {reason}");
                    }

                    if (reader.LostBefore > 0)
                    {
                        Collect(leave: 0);
                        report.AddLost(reader.LostBefore);
                    }

                    // As on a node, lost frames keep their numbers, so that nothing is compared across them.
                    frame?.Number += report.FramesLost;
                    if (reader.Outage is { } outage)
                    {
                        Collect(leave: 0);
                        if (outage.Cause is { } cause)
                        {
                            report.AddEvent("missing", cause);
                        }

                        report.AddOutage(outage.Scrambled ? AlarmKinds.Scrambled : AlarmKinds.NoVideo, outage.Lasted);
                    }

                    if (frame is null || frame.Time >= limit)
                    {
                        Collect(leave: 0);
                        report.AddTransportFaults(reader.TransportFaults);
                        return null;
                    }

                    report.Describe(frame);
                    underWay.Enqueue((analyzer.AnalyzeAsync(frame), reader.TransportFaults));
                    Collect(leave: Math.Min(pool.Threads + 1, MaxFramesUnderWay));
                }
            }
            catch (Exception error)
                when (error is OperationCanceledException or MediaException { Problem: not MediaProblem.FFmpeg })
            {
                return error;
            }
        }

        void Collect(int leave)
        {
            while (underWay.Count > leave || (underWay.Count > 0 && underWay.Peek().Result.IsCompleted))
            {
                var (measuring, transportFaults) = underWay.Dequeue();
                var result = measuring.GetAwaiter().GetResult();
                report.Add(result, transportFaults);
                onResult?.Invoke(result);
            }
        }
    }

    public void Dispose() => reader.Dispose();

    private void ReportEnd(AnalysisReport report, Exception? failure)
    {
        switch (failure)
        {
            case MediaException { Problem: MediaProblem.Stalled }:
                report.AddEvent("stalled", failure.Message);
                report.AddOutage(AlarmKinds.NoVideo, input.StallTimeout);
                break;
            case MediaException { Problem: MediaProblem.Scrambled }:
                report.AddOutage(AlarmKinds.Scrambled, input.StallTimeout);
                break;
            case MediaException { Problem: MediaProblem.Overrun }:
                report.AddEvent("overrun", report.RigFailure = failure.Message);
                break;
            case MediaException { Problem: MediaProblem.Device }:
                report.AddEvent("device", report.RigFailure = failure.Message);
                break;
            case MediaException:
                report.AddEvent("error", failure.Message);
                break;
            case OperationCanceledException:
                report.AddEvent("interrupted", "the rest was not analysed");
                break;
        }
    }
}
