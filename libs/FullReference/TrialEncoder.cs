using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Prediction;

namespace Framewatch.FullReference;

/// <summary>Encodes a clip at some bit rates, decoding it once for all, and measures each encoding's mean SSIM.</summary>
public static class TrialEncoder
{
    /// <summary>With fewer frames, the first I picture would decide the result.</summary>
    public const int LeastFrames = 10;

    /// <summary>Points at the rates that came out, in the order of <paramref name="rates"/>.</summary>
    /// <exception cref="MediaException">The clip cannot be used.</exception>
    public static RatePoint[] Run(
        MediaInput clip, CurveEncoding encoding, IReadOnlyList<double> rates, TimeSpan longest, CancellationToken cancellation)
    {
        var format = new PictureFormat(encoding.Width, encoding.Height);
        if (format.Problem() is { } problem)
        {
            throw new MediaException(problem);
        }

        List<Trial> trials = [];
        using var pool = new StripePool(1);
        try
        {
            using var reader = MediaReader.Open(clip, cancellation);
            using var converter = new FrameConverter();
            var sent = 0;
            for (Frame? next; (next = reader.Read()) is not null;)
            {
                using var frame = next;
                if (frame.Time >= longest)
                {
                    break;
                }

                var rate = encoding.FrameRate ?? 1 / frame.Duration.TotalSeconds;
                foreach (var kbps in rates.Skip(trials.Count))
                {
                    trials.Add(new Trial(new TrialEncoding(encoding.Codec, format.Width, format.Height, rate, kbps), pool));
                }

                // At the set's own frame rate, a frame is sent once for each tick that falls within it, if any.
                var due = encoding.FrameRate is null
                    ? sent + 1
                    : (int)Math.Ceiling(((frame.Time + frame.Duration).TotalSeconds * rate) - 0.25);
                using var original = sent < due ? converter.Convert(frame, format) : null;
                for (; sent < due; sent++)
                {
                    SendToAll(trials, original);
                }
            }

            if (sent < LeastFrames)
            {
                throw new MediaException($"a trial encoding needs at least {LeastFrames} frames, and this gives {sent}");
            }

            SendToAll(trials, null);
            return [.. trials.Select(trial => trial.Point)];
        }
        catch (MediaException error)
        {
            throw InputErrors.Named(clip, error);
        }
        finally
        {
            trials.ForEach(trial => trial.Dispose());
        }
    }

    private static void SendToAll(List<Trial> trials, Frame? frame)
    {
        try
        {
            Parallel.ForEach(trials, trial => trial.Send(frame));
        }
        catch (AggregateException error) when (error.InnerException is MediaException cause)
        {
            throw new MediaException(cause.Message, cause.Problem);
        }
    }

    private sealed class Trial(TrialEncoding encoding, StripePool pool) : IDisposable
    {
        private readonly RoundTrip trip = new(encoding);
        private readonly FrameComparer comparer = new(pool, SimdSupport.Best);
        private readonly Queue<Frame> originals = new();
        private double sum;
        private int compared;

        public RatePoint Point => new(trip.Kbps, Math.Min(1, sum / compared));

        public void Send(Frame? frame)
        {
            if (frame is not null)
            {
                originals.Enqueue(frame.Retain());
            }

            trip.Send(frame, decoded =>
            {
                using var original = originals.Dequeue();
                sum += comparer.Compare(original, decoded).Ssim!.Value;
                compared++;
            });
        }

        public void Dispose()
        {
            while (originals.TryDequeue(out var original))
            {
                original.Dispose();
            }

            trip.Dispose();
            comparer.Dispose();
        }
    }
}
