using System.CommandLine;
using Framewatch.Cli;
using Framewatch.Media;
using Framewatch.Prediction;

namespace Framewatch.Benchmarks;

/// <summary>
/// The error of the bit-rate prediction, leave-one-out: each clip is predicted from its middle trial and the curves of the
/// other clips, and judged at its other trials. Nothing is timed, and every run gives the same tables.
/// </summary>
internal static class PredictionExperiment
{
    public static Command Command()
    {
        var clips = Clip.FolderArgument();
        var seconds = new Option<double>("--seconds") { Description = "How much of each clip to use.", DefaultValueFactory = _ =>
            6 };
        var command = new Command("prediction", "The error of the bit-rate prediction, leave-one-out.") { clips, seconds };
        command.SetAction(call =>
        {
            var encoding = CurveSet.Paper.Encoding;
            List<Measured> measured = [];
            foreach (var path in Clip.VideosIn(call.GetRequiredValue(clips)))
            {
                var name = Path.GetFileNameWithoutExtension(path);
                var points = Trials.Run(
                    new MediaInput(path), encoding, encoding.UsualRates(), TimeSpan.FromSeconds(call.GetValue(seconds)), default);
                Console.Error.WriteLine(
                    $"{name}: {string.Join(", ", points.Select(point => $"{point.Ssim:0.0000} at {point.Kbps:0.0}"))}");
                measured.AddRange(QualityCurve.Fit(name, points) is { } curve ? [new Measured(curve, points)] : []);
            }

            if (measured.Count < 2)
            {
                Console.Error.WriteLine("At least two clips must give a curve.");
                return 2;
            }

            Report(measured);
            return 0;
        });
        return command;
    }

    private static void Report(List<Measured> clips)
    {
        QualityCurve NearestOther(Measured clip) =>
            (CurveSet.Paper with { Curves = [.. clips.Where(other => other != clip).Select(other => other.Curve)] }).Nearest(
                clip.Trial);

        MarkdownTable.Start("Clip", "R²", "Nearest other clip", "SSIM error", "Bit-rate error");
        foreach (var clip in clips)
        {
            var curve = NearestOther(clip);
            MarkdownTable.Row(
                clip.Curve.Name, $"{clip.Curve.R2:0.000}", curve.Name, Percent(clip.SsimError(curve)),
                Percent(Median(clip.RateErrors(curve))));
        }

        (string Title, Func<Measured, QualityCurve> Choose)[] methods =
        [
            ("Nearest of the other clips", NearestOther),
            ("The same, anchored", clip => NearestOther(clip).Through(clip.Trial)),
            ("Nearest of the paper's eight", clip => CurveSet.Paper.Nearest(clip.Trial)),
            ("The same, anchored", clip => CurveSet.Paper.Nearest(clip.Trial).Through(clip.Trial)),
            ("The clip's own curve", clip => clip.Curve),
        ];
        MarkdownTable.Start(
            "Curve", "SSIM error, mean", "SSIM error, worst clip", "Bit-rate error, median", "Bit-rate error, 90th percentile");
        foreach (var (title, choose) in methods)
        {
            double[] quality = [.. clips.Select(clip => clip.SsimError(choose(clip)))];
            double[] rate = [.. clips.SelectMany(clip => clip.RateErrors(choose(clip))).Order()];
            MarkdownTable.Row(
                title, Percent(
                    quality.Average()), Percent(quality.Max()), Percent(Median(rate)), Percent(rate[rate.Length * 9 / 10]));
        }
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private static string Percent(double share) => share < 0.1 ? $"{100 * share:0.0} %" : $"{100 * share:0} %";

    private sealed record Measured(QualityCurve Curve, RatePoint[] Points)
    {
        public RatePoint Trial => Points[Points.Length / 2];

        private IEnumerable<RatePoint> Unseen => Points.Where((_, index) => index != Points.Length / 2);

        /// <summary>The paper's measure: the mean relative gap between the predicted curve and the measured quality.</summary>
        public double SsimError(QualityCurve curve) =>
            Unseen.Average(point => Math.Abs(curve.SsimAt(point.Kbps) - point.Ssim) / point.Ssim);

        /// <summary>How far the rate that is predicted for each measured quality lies from the rate that gave it.</summary>
        public IEnumerable<double> RateErrors(QualityCurve curve) =>
            Unseen.Select(point => Math.Abs(curve.KbpsFor(point.Ssim) - point.Kbps) / point.Kbps);
    }
}
