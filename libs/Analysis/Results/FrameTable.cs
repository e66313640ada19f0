using System.Globalization;

namespace Framewatch.Analysis;

/// <summary>
/// The cells of the frames table, so that every route to it writes the same text. None of them needs quoting.
/// Neither method ends the line: a caller may add columns.
/// </summary>
public static class FrameTable
{
    public static void WriteHeader(TextWriter writer)
    {
        writer.Write("frame,time_s");
        foreach (var metric in Metrics.All)
        {
            writer.Write(',');
            writer.Write(metric.Name);
        }
    }

    /// <summary>Writes one row; <paramref name="values"/> are as in <see cref="FrameResult.Values"/>.</summary>
    public static void WriteRow(TextWriter writer, long number, TimeSpan time, ReadOnlySpan<float> values)
    {
        Span<char> text = stackalloc char[64];
        number.TryFormat(text, out var length, provider: CultureInfo.InvariantCulture);
        writer.Write(text[..length]);
        writer.Write(',');
        time.TotalSeconds.TryFormat(text, out length, "0.######", CultureInfo.InvariantCulture);
        writer.Write(text[..length]);
        foreach (var value in values)
        {
            writer.Write(',');
            if (!float.IsNaN(value) && value.TryFormat(text, out length, "0.####", CultureInfo.InvariantCulture))
            {
                writer.Write(text[..length]);
            }
        }
    }
}
