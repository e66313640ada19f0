using System.Buffers;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Framewatch.Server.Model;

/// <summary>
/// Writes a column of values. A history view can hold half a million, and finding each float's shortest form takes
/// most of its time. Values have four decimals, so they are written as whole numbers with a point put in.
/// </summary>
internal sealed class SeriesConverter : JsonConverter<float?[]>
{
    private const int Scale = 10_000;
    private const int LongestValue = 20;

    // Above this a float no longer holds four decimals.
    private const float Exact = 512;

    public override float?[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonSerializer.Deserialize<float?[]>(ref reader)!;

    public override void Write(Utf8JsonWriter writer, float?[] value, JsonSerializerOptions options)
    {
        var text = ArrayPool<byte>.Shared.Rent((value.Length * LongestValue) + 2);
        var length = 0;
        text[length++] = (byte)'[';
        foreach (var number in value)
        {
            length += Format(number, text.AsSpan(length));
            text[length++] = (byte)',';
        }

        // The bracket replaces the last comma.
        if (value.Length > 0)
        {
            length--;
        }

        text[length++] = (byte)']';
        writer.WriteRawValue(text.AsSpan(0, length), skipInputValidation: true);
        ArrayPool<byte>.Shared.Return(text);
    }

    private static int Format(float? value, Span<byte> text)
    {
        int length;
        if (value is not { } number || !float.IsFinite(number))
        {
            "null"u8.CopyTo(text);
            return "null".Length;
        }

        if (Math.Abs(number) >= Exact)
        {
            number.TryFormat(text, out length, provider: CultureInfo.InvariantCulture);
            return length;
        }

        var sign = number < 0 ? 1 : 0;
        var (whole, fraction) = Math.DivRem((uint)Math.Round(Math.Abs(number) * (double)Scale), Scale);

        // The digits overwrite the sign unless the number is negative.
        text[0] = (byte)'-';
        whole.TryFormat(text[sign..], out length, provider: CultureInfo.InvariantCulture);
        length += sign;
        if (fraction > 0)
        {
            text[length++] = (byte)'.';
        }

        // One decimal at a time, stopping before any trailing zeros.
        for (; fraction > 0; fraction = fraction * 10 % Scale)
        {
            text[length++] = (byte)('0' + (fraction * 10 / Scale));
        }

        return length;
    }
}
