using System.CommandLine;
using Framewatch.FullReference;
using Framewatch.Prediction;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal sealed class BitrateCommand
{
    private readonly Argument<string?> clip = new("CLIP")
    {
        Description = "A clip to encode once, as the curves' clips were, in place of --ssim",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double?> ssim = new Option<double?>("--ssim")
    {
        Description = "The mean SSIM that was measured at --at",
        HelpName = "SSIM",
    }.Between(0, 1);

    private readonly Option<double?> at = new Option<double?>("--at")
    {
        Description = "The bit rate of the trial, in kbit/s [default for a clip: the middle of the curves' rates]",
        HelpName = "KBPS",
    }.Between(BitratePrediction.LeastKbps, BitratePrediction.MostKbps);

    private readonly Option<string[]> targets = new("--target")
    {
        Description = $"The qualities to give bit rates for [default: {BitratePrediction.UsualTargets}]",
        HelpName = "SSIM,...",
    };

    private readonly Option<string> curves = new("--curves")
    {
        Description = "A set made by 'predict fit' [default: the paper's eight curves, which are for H.264 Baseline at CIF]",
        HelpName = "FILE",
    };

    private readonly ClipFlags flags = new();

    public static Command Create()
    {
        var self = new BitrateCommand();
        var command = new Command("bitrate", "Give the bit rate for each quality, from one trial encoding")
        {
            self.clip, self.ssim, self.at, self.targets, self.curves,
        };
        self.flags.AddTo(command);
        command.SetAction((call, cancellation) => Task.Run(() => self.Run(call, cancellation), cancellation));
        return command;
    }

    private static IEnumerable<string> Describe(BitratePrediction prediction)
    {
        var (measured, curve) = (prediction.Measured, prediction.Curve);
        yield return $"Measured       SSIM {measured.Ssim:0.0000} at {measured.Kbps:0.#} kbit/s";
        yield return $"Nearest curve  {curve.Name}: SSIM = {curve.C1:0.0000#} ln(kbit/s) {curve.C2:+ 0.0000;- 0.0000}, "
            + $"{prediction.Distance:0.0000} away";
        yield return $"The curves are for {prediction.CurvesFor}; 'predict fit' makes others.\n";
        yield return $"{"SSIM",6}  {"kbit/s",12}  {"refined",12}";
        foreach (var target in prediction.Targets)
        {
            yield return $"{target.Ssim,6:0.00##}  {Rate(target.Kbps),12}  {Rate(target.RefinedKbps),12}"
                + (target.Extrapolated ? "  extrapolated" : "");
        }

        yield return "\nRefined: by a power law through the measured point, which is usually closer than the paper's method.";
        foreach (var warning in prediction.Warnings)
        {
            yield return $"Warning: {warning}";
        }

        static string Rate(double? kbps) => kbps is null ? "out of reach" : $"{kbps:0.00}";
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        var set = call.GetValue(curves) is { } path ? UserFile.Read(path, CurveSetFile.Parse) : CurveSet.Paper;
        var wanted = BitratePrediction.ParseTargets(
            call.GetValue(targets) is [_, ..] lists ? string.Join(',', lists) : BitratePrediction.UsualTargets);
        var measured = (call.GetValue(clip), call.GetValue(ssim), call.GetValue(at)) switch
        {
            (null, { } quality, { } kbps) => new RatePoint(kbps, quality),
            ({ } location, null, var kbps) => TrialEncoder.Run(
                flags.Input(call, location), set.Encoding, [kbps ?? set.MiddleRate()], flags.Longest(call), cancellation)[0],
            _ => throw new CommandException("give either a clip, or a measured point such as --ssim 0.8 --at 100"),
        };
        return flags.Print(call, BitratePrediction.Make(set, measured, wanted), Describe);
    }
}
