using System.Text;
using Framewatch.Settings;

namespace Framewatch.Prediction;

/// <summary>A set of curves as the YAML that <c>predict fit</c> writes.</summary>
public static class CurveSetFile
{
    /// <exception cref="SettingsException">With every problem, and its line.</exception>
    public static CurveSet Parse(string text) => YamlSettings.Read(text, Map);

    public static string Write(CurveSet set)
    {
        var (codec, width, height, rate) = set.Encoding;
        var text = new StringBuilder("# For 'framewatch predict bitrate --curves FILE': SSIM = c1 * ln(kbit/s) + c2.\n");
        text.Append(Entry("codec", codec)).Append(Entry("width", width)).Append(Entry("height", height))
            .Append(Entry("frame_rate", rate)).Append(Entry("from_kbps", set.FromKbps)).Append(Entry("to_kbps", set.ToKbps))
            .Append("curves:\n");
        foreach (var curve in set.Curves)
        {
            text.Append(Entry("  - name", YamlSettings.Quote(curve.Name)))
                .Append(Entry("    c1", curve.C1)).Append(Entry("    c2", curve.C2)).Append(Entry("    r2", curve.R2))
                .Append(Entry("    decay", curve.Decay));
        }

        return text.ToString();
    }

    private static string Entry(string key, string value) => $"{key}: {value}\n";

    private static string Entry(string key, double? value) =>
        value is { } number ? Entry(key, UserValue.Format(Math.Round(number, 8))) : "";

    private static CurveSet Map(Section file)
    {
        file.Require("codec", "width", "height");
        var encoding = new CurveEncoding(
            file.Choice("codec", CurveEncoding.Codecs) ?? "", Side(file, "width"), Side(file, "height"),
            file.Number("frame_rate", 1, 240));
        double? Rate(string key) => file.Number(key, BitratePrediction.LeastKbps, BitratePrediction.MostKbps);
        var (from, to) = (Rate("from_kbps"), Rate("to_kbps"));
        if (from >= to)
        {
            file.Reject("to_kbps", "must be above from_kbps");
        }

        var items = file.Items("curves", CurveSet.MostCurves);
        if (items.Count == 0)
        {
            file.Reject("curves", "must list at least one curve, with its name, c1 and c2");
        }

        HashSet<string> names = [];
        return new CurveSet(encoding, [.. items.Select(item => Curve(item, names))], from, to);
    }

    private static int Side(Section file, string key)
    {
        var side = file.WholeNumber(key, CurveEncoding.LeastSide, CurveEncoding.MostSide) ?? 0;
        if (side % 2 != 0)
        {
            file.Reject(key, "must be even");
        }

        return side;
    }

    private static QualityCurve Curve(Section item, HashSet<string> names)
    {
        item.Require("name", "c1", "c2");
        var name = item.Text("name") ?? "";
        if (name != "" && !names.Add(name))
        {
            item.Reject("name", "is that of an earlier curve; give each its own");
        }

        return new QualityCurve(
            name, item.Number("c1", QualityCurve.LeastC1, 1) ?? 1, item.Number("c2", -20, 2) ?? 0, item.Number("r2", 0, 1),
            item.Number("decay", DistortionCurve.LeastDecay, DistortionCurve.MostDecay));
    }
}
