using System.Security.Cryptography;
using System.Text;
using Framewatch.Settings;

namespace Framewatch.Calibration;

/// <summary>Splits each kind's clips at random into a training half and a verification half.</summary>
public static class TrainingSplit
{
    /// <summary>
    /// Each half gets its share of good and of bad clips, and a source is never in both. The split depends on the seed and
    /// the names, not on the order of the rows.
    /// </summary>
    /// <exception cref="SettingsException">A half would lack good clips or bad ones.</exception>
    public static List<Label> Assign(IEnumerable<Label> labels, long seed)
    {
        List<Label> assigned = [];
        List<Problem> problems = [];
        foreach (var kind in labels.GroupBy(label => label.Kind))
        {
            var placed = kind.Where(label => label.Trains is not null).ToList();
            var unplaced = kind.Where(label => label.Trains is null).GroupBy(label => label.Source);
            foreach (var source in unplaced.OrderBy(source => ShuffleKey(seed, source.Key)))
            {
                int CountAlike(bool trains) =>
                    source.Sum(label => placed.Count(other => other.Trains == trains && other.Bad == label.Bad));
                var trains =
                    placed.Find(label => label.Source == source.Key)?.Trains
                        ?? CountAlike(trains: true) <= CountAlike(trains: false);
                placed.AddRange(source.Select(label => label with { Trains = trains }));
            }

            if (placed.DistinctBy(label => (label.Trains, label.Bad)).Count() < 4)
            {
                problems.Add(new Problem(null,
                    $"{kind.Key.Name} has {kind.Count(label => !label.Bad)} good and {kind.Count(label => label.Bad)} bad clips, "
                    + "and each half needs both; give at least two of each, from different sources"));
            }

            assigned.AddRange(placed.OrderBy(label => label.Clip, StringComparer.Ordinal));
        }

        return problems.Count == 0 ? assigned : throw new SettingsException(problems);
    }

    /// <summary>A random place in the order, which depends only on the seed and the source's name.</summary>
    private static ulong ShuffleKey(long seed, string source) =>
        BitConverter.ToUInt64(SHA256.HashData(Encoding.UTF8.GetBytes($"{seed} {source}")));
}
