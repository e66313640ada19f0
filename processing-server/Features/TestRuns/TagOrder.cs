using Framewatch.Server.Model;
using Framewatch.Settings;

namespace Framewatch.Server.Features;

/// <summary>
/// Orders the values of some tags, key by key. A version counts part by part, so firmware 4.9 comes before 4.10, but an error
/// level is an amount, so 0.005 comes before 0.01.
/// </summary>
internal sealed class TagOrder(string[] keys) : IComparer<string[]>
{
    private const string AmountKey = "error_level";

    public int Compare(string[]? x, string[]? y) =>
        keys.Select((key, index) => Compare(key, x![index], y![index])).FirstOrDefault(order => order != 0);

    private static int Compare(string key, string one, string other) =>
        key == AmountKey && Nullable.Compare(UserValue.Share(one), UserValue.Share(other)) is not 0 and var order
            ? order
            : NaturalOrder.Comparer.Compare(one, other);
}
