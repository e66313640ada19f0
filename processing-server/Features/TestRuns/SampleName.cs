using System.Globalization;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>The name of a sample's file. Frame numbers start again with each capture run, so it holds the time too.</summary>
internal readonly record struct SampleName(long Frame, double AtS)
{
    public const string Prefix = "sample ";

    public static SampleName Parse(string name) => name.Split(' ') is [_, var frame, var milliseconds]
        ? new(long.Parse(frame, CultureInfo.InvariantCulture), long.Parse(milliseconds, CultureInfo.InvariantCulture) / 1000.0)
        : throw new FormatException($"'{name}' names no sample.");

    public override string ToString() => $"{Prefix}{Frame} {(long)Math.Round(AtS * 1000)}";
}
