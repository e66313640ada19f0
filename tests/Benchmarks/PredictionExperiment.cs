using System.CommandLine;
using Framewatch.FullReference;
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
        var seconds = new Option<double>("--seconds")
        {
            Description = "How much of each clip to use.",
            DefaultValueFactory = _ => 6,
        };
        var command = new Command("prediction", "The error of the bit-rate prediction, leave-one-out.") { clips, seconds };
        command.SetAction(call =>
        {
            var encoding = CurveSet.Paper.Encoding;
            List<Measured> measured = [];
            foreach (var path in Clip.VideosIn(call.GetRequiredValue(clips)))
            {
                var name = Path.GetFileNameWithoutExtension(path);
                var points = TrialEncoder.Run(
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
        CurveSet Others(Measured clip) =>
            CurveSet.Paper with { Curves = [.. clips.Where(other => other != clip).Select(other => other.Curve)] };

        MarkdownTable.Start("Clip", "R²", "Decay", "Nearest other clip");
        foreach (var clip in clips)
        {
            var own = clip.Curve;
            MarkdownTable.Row(own.Name, $"{own.R2:0.000}", $"{own.Decay:0.00}", Others(clip).Nearest(clip.Trial).Name);
        }

        (string Title, Func<Measured, Errors> Judge)[] methods =
        [
            ("The paper's method, with the other clips' curves", clip => clip.Judge(Others(clip).Nearest(clip.Trial))),
            ("The paper's method, with its eight curves", clip => clip.Judge(CurveSet.Paper.Nearest(clip.Trial))),
            ("The clip's own logarithmic curve, for scale", clip => clip.Judge(clip.Curve)),
            ("Refined, with the other clips' decay", clip => clip.Judge(Others(clip).Through(clip.Trial))),
            ("Refined, with a decay of 1", clip => clip.Judge(CurveSet.Paper.Through(clip.Trial))),
        ];
        MarkdownTable.Start("Prediction", "SSIM error, mean", "Worst clip", "Bit-rate error, median", "90th percentile");
        foreach (var (title, judge) in methods)
        {
            var errors = clips.ConvertAll(clip => judge(clip));
            double[] rate = [.. errors.SelectMany(clip => clip.Rates).Order()];
            MarkdownTable.Row(
                title, Percent(errors.Average(clip => clip.Ssim)), Percent(errors.Max(clip => clip.Ssim)),
                Percent((rate[(rate.Length - 1) / 2] + rate[rate.Length / 2]) / 2), Percent(rate[rate.Length * 9 / 10]));
        }
    }

    private static string Percent(double share) => share < 0.1 ? $"{100 * share:0.0} %" : $"{100 * share:0} %";

    /// <param name="Ssim">The paper's measure: the mean relative gap between predicted and measured quality.</param>
    /// <param name="Rates">How far the rate that is predicted for each measured quality lies from the rate that gave it.</param>
    private sealed record Errors(double Ssim, double[] Rates);

    private sealed record Measured(QualityCurve Curve, RatePoint[] Points)
    {
        public RatePoint Trial => Points[Points.Length / 2];

        public Errors Judge(QualityCurve curve) => Judge(curve.SsimAt, curve.KbpsFor);

        public Errors Judge(DistortionCurve curve) => Judge(curve.SsimAt, curve.KbpsFor);

        private Errors Judge(Func<double, double> ssimAt, Func<double, double> kbpsFor)
        {
            var unseen = Points.Where((_, index) => index != Points.Length / 2).ToList();
            return new Errors(
                unseen.Average(point => Math.Abs(ssimAt(point.Kbps) - point.Ssim) / point.Ssim),
                [.. unseen.Select(point => Math.Abs(kbpsFor(point.Ssim) - point.Kbps) / point.Kbps)]);
        }
    }
}
