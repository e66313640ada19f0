using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace Framewatch.Cli;

internal static class Ranges
{
    /// <summary>Refuses anything but a number in the range, with a message that gives the range.</summary>
    public static Option<T?> Between<T>(this Option<T?> option, T min, T max)
        where T : struct, INumber<T>
    {
        option.CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            // A half is 0 only in an integer type.
            var style = T.IsZero(T.One / (T.One + T.One)) ? NumberStyles.Integer : NumberStyles.Float;
            if (T.TryParse(text, style, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max)
            {
                return value;
            }

            result.AddError($"{option.Name} takes a number from {min} to {max}, not '{text}'");
            return null;
        };
        return option;
    }
}
