using System.CommandLine;
using System.Text;
using Framewatch.FullReference;
using Framewatch.Media;
using Framewatch.Prediction;

namespace Framewatch.Cli;

internal sealed class FitCurvesCommand
{
    private const int MostRates = 12;

    private readonly Argument<string[]> clips = new("CLIP")
    {
        Description = "Clips of good quality, from still to busy",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "Where to write the set [default: standard output]",
        HelpName = "FILE",
    };

    private readonly Option<string> codec = new Option<string>("--codec")
    {
        Description = "The codec to encode with [default: that of the first clip if it is one of these, or else h264]",
    }.AcceptOnlyFromAmong([.. CurveEncoding.Codecs]);

    private readonly Option<string> scale = new("--scale")
    {
        Description = "The picture size to encode at [default: that of the first clip]",
        HelpName = "WxH",
    };

    private readonly Option<string> rates = new("--rates")
    {
        Description = "The bit rates to try, in kbit/s [default: five that suit the size and the codec]",
        HelpName = "KBPS,...",
    };

    private readonly ClipFlags flags = new();

    public static Command Create()
    {
        var self = new FitCurvesCommand();
        var command = new Command("fit", "Make a set of curves for 'predict bitrate' from your own clips")
        {
            self.clips, self.output, self.codec, self.scale, self.rates,
        };
        self.flags.AddTo(command);
        command.SetAction((call, cancellation) => Task.Run(() => self.Run(call, cancellation), cancellation));
        return command;
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        var locations = call.GetRequiredValue(clips).Distinct().ToArray();
        if (locations.Length > CurveSet.MostCurves)
        {
            throw new CommandException($"a set holds at most {CurveSet.MostCurves} curves; give fewer clips");
        }

        var target = call.GetValue(output);
        OutputFile.Check(target, locations);
        MediaInput[] inputs = [.. locations.Select(location => flags.Input(call, location))];
        var ladder = call.GetValue(rates) is { } list ? ParseRates(list) : null;
        var encoding = ChooseEncoding(call, inputs, cancellation);
        ladder ??= encoding.UsualRates();
        Console.Error.WriteLine($"Encoding as {encoding}, at {string.Join(", ", ladder)} kbit/s");
        var builder = new CurveSetBuilder(encoding);
        foreach (var (index, input) in inputs.Index())
        {
            var points = TrialEncoder.Run(input, encoding, ladder, flags.Longest(call), cancellation);
            var clip = builder.Add(Path.GetFileNameWithoutExtension($"{input}"), points);
            Console.Error.WriteLine(Terminal.Plain($"[{index + 1}/{inputs.Length}] {clip.Name}: {Describe(clip)}"));
        }

        var set = builder.Build();
        var yaml = CurveSetFile.Write(set);
        if (target is not null)
        {
            using var file = OutputFile.Create(target);
            file.Write(Encoding.UTF8.GetBytes(yaml));
        }

        return flags.Print(
            call, new { set.Encoding, builder.Clips, Yaml = yaml }, _ => [target is null ? yaml.TrimEnd() : $"Wrote {target}."]);
    }

    private static string Describe(FittedClip clip) => clip.Curve is { } curve
        ? $"SSIM {clip.Points[0].Ssim:0.000} to {clip.Points[^1].Ssim:0.000}, R² {curve.R2:0.000}"
        : "left out, since its quality does not rise with these rates";

    private static double[] ParseRates(string list)
    {
        var usage = $"--rates takes 2 to {MostRates} different rates from 10 to {BitratePrediction.MostKbps} kbit/s, "
            + "such as 500,1000,2000";
        double[] ladder = [.. NumberList.Parse(list, usage, 2, MostRates).Distinct().Order()];
        return ladder is [>= 10, .., <= BitratePrediction.MostKbps]
            ? ladder
            : throw new CommandException($"{usage}, not '{list}'");
    }

    private CurveEncoding ChooseEncoding(ParseResult call, MediaInput[] inputs, CancellationToken cancellation)
    {
        var size = call.GetValue(scale) is { } text
            ? MediaInput.ParseSize(text)
                ?? throw new CommandException($"--scale takes WIDTHxHEIGHT, such as 1280x720, not '{text}'")
            : ((int Width, int Height)?)null;

        // Looking at every clip now spares a failure after many minutes of encoding.
        var first = inputs.Select(input => EncodingOf(input, cancellation)).ToList()[0];
        var (width, height) = size ?? (first.Width, first.Height);
        if (Math.Min(width, height) < CurveEncoding.LeastSide || Math.Max(width, height) > CurveEncoding.MostSide)
        {
            throw new CommandException(
                $"{width}x{height} cannot be encoded; sides run from {CurveEncoding.LeastSide} to {CurveEncoding.MostSide}");
        }

        // 4:2:0 needs even sides, so the lowest bit of each is cleared.
        return new CurveEncoding(call.GetValue(codec) ?? first.Codec, width & ~1, height & ~1);
    }

    private static CurveEncoding EncodingOf(MediaInput input, CancellationToken cancellation)
    {
        try
        {
            using var reader = DiskFile.IsPipe(input)
                ? throw new MediaException("a clip is read twice, so it must be a file, not a pipe")
                : MediaReader.Open(input, cancellation);
            using var frame = reader.Read()!;
            var name = reader.Codec switch { "hevc" => "hevc", "mpeg2video" => "mpeg2", _ => "h264" };
            return new CurveEncoding(name, frame.Format.Width, frame.Format.Height);
        }
        catch (MediaException error)
        {
            throw CommandException.For(input, error);
        }
    }
}
