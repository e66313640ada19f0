using Framewatch.Analysis;
using Framewatch.Settings;

namespace Framewatch.Calibration;

/// <summary>Whether one clip shows one kind of fault.</summary>
/// <param name="Clip">As the table names it.</param>
/// <param name="Path">Its full path.</param>
/// <param name="Kind">The fault.</param>
/// <param name="Bad">Whether the clip shows it.</param>
/// <param name="Source">Clips with the same source go into the same half.</param>
/// <param name="Trains">Whether it is in the training half; null until the table or <see cref="TrainingSplit"/> says.</param>
public sealed record Label(string Clip, string Path, AlarmKind Kind, bool Bad, string Source, bool? Trains);

/// <summary>Reads the table of labels that docs/calibration.md describes.</summary>
public static class LabelTable
{
    /// <summary>On the five-grade impairment scale, 4 is "perceptible but not annoying".</summary>
    private const double LowestGoodScore = 4;

    private static readonly AlarmKind[] Kinds = [.. AlarmKinds.All.Where(kind => kind.Metric is not null)];

    private static readonly Column[] Columns =
    [
        new("clip", "file", "filename", "path", "video", "sequence") { Required = true },
        new("kind", "fault", "artefact", "artifact", "metric", "indicator"),
        new("label", "verdict"),
        new("score", "mos", "rating"),
        new("source", "content"),
        new("half", "set", "split"),
    ];

    public static AlarmKind? FindKind(string name) => Array.Find(Kinds, kind => Spelling.Same(kind.Name, name));

    public static string UnknownKind(string name) =>
        $"{Spelling.Quote(name)} is not a kind that can be calibrated; {Spelling.Suggest(name, Kinds.Select(kind => kind.Name))}";

    /// <param name="text">The table.</param>
    /// <param name="folder">Where relative paths start.</param>
    /// <param name="only">The kinds to keep; empty for all that the table names.</param>
    /// <exception cref="SettingsException">With every problem in the table.</exception>
    public static List<Label> Read(string text, string folder, IReadOnlyList<AlarmKind> only)
    {
        var votes = Table.Read(text, Columns, row => ReadRow(row, folder));
        IReadOnlyList<AlarmKind> kinds = only.Count > 0
            ? only
            : [.. votes.Select(vote => vote.Kind).OfType<AlarmKind>().Distinct()];
        if (votes.Count == 0 || kinds.Count == 0)
        {
            throw new SettingsException(null, votes.Count == 0
                ? "the table has no rows below its headings"
                : "the table does not say which fault was judged; add a column 'kind', or give one such as --only blur");
        }

        // A bad clip of no stated kind would be taken as showing every fault in a table of several.
        List<Problem> problems =
        [
            .. votes.Where(vote => vote.Kind is null && only.Count == 0 && kinds.Count > 1)
                .GroupBy(vote => vote.Path)
                .Where(clip => IsBad(clip))
                .Select(clip => new Problem(clip.First().Line, "a bad clip needs its kind, since the table has several")),
        ];
        List<Label> labels = [];
        foreach (var kind in kinds)
        {
            var clips = votes.Where(vote => vote.Kind is null || vote.Kind == kind).GroupBy(vote => vote.Path).ToList();
            labels.AddRange(clips.Select(clip => Merge(kind, [.. clip], problems)));
            if (clips.Count == 0)
            {
                problems.Add(new Problem(null, $"no row is of the kind {kind.Name}"));
            }
        }

        return problems.Count == 0 ? labels : throw new SettingsException(problems);
    }

    /// <summary>
    /// Several rows for one clip are several viewers, whose mean counts. Rows that name the kind overrule those that do
    /// not.
    /// </summary>
    private static Label Merge(AlarmKind kind, List<Vote> votes, List<Problem> problems)
    {
        votes = votes.Exists(vote => vote.Kind is not null) ? votes.FindAll(vote => vote.Kind is not null) : votes;
        var first = votes[0];
        var half = votes.Select(vote => vote.Trains).FirstOrDefault(trains => trains is not null);
        bool Contradicts(Vote vote) =>
            ((vote.IsLabel || first.IsLabel) && vote.Score != first.Score) || (vote.Trains ?? half) != half;
        if (votes.Find(Contradicts) is { } other)
        {
            problems.Add(new Problem(
                other.Line, $"this contradicts another row for {Spelling.Quote(first.Clip)}, from line {first.Line}; keep one"));
        }

        return new Label(first.Clip, first.Path, kind, IsBad(votes), first.Source, half);
    }

    private static bool IsBad(IEnumerable<Vote> votes) => Math.Round(votes.Average(vote => vote.Score), 9) < LowestGoodScore;

    private static Vote ReadRow(TableRow row, string folder)
    {
        var clip = row["clip"];
        var path = new[] { clip, clip.Replace('\\', '/') }.Select(name => UserFile.Find(Path.GetFullPath(name, folder)))
            .FirstOrDefault(found => found is not null);
        if (path is null)
        {
            row.Reject(clip == ""
                ? "the clip is missing"
                : $"there is no file {Spelling.Quote(clip)}; paths start in the table's folder");
        }

        var kind = FindKind(row["kind"]);
        if (kind is null && row["kind"].ToLowerInvariant() is not ("" or "-" or "none" or "clean"))
        {
            row.Reject(UnknownKind(row["kind"]));
        }

        var trains = Word(row, "half", ["training", "train"], ["verification", "verify", "test", "validation"]);
        var good = Word(row, "label", ["good", "ok", "clean", "pass"], ["bad", "faulty", "fail"]);
        var score = UserValue.Number(row["score"], commaIsDecimal: true);
        if (row["score"] != "" && score is not (>= 1 and <= 5))
        {
            row.Reject($"the score must be from 1 (very annoying) to 5 (imperceptible), not {Spelling.Quote(row["score"])}");
        }
        else if (row["score"] == "" && row["label"] == "")
        {
            row.Reject("the clip is not judged; give it a 'label' (good or bad) or a 'score' (1 to 5)");
        }
        else if (good is not null && score is not null && good != score >= LowestGoodScore)
        {
            row.Reject($"the label and the score disagree, as a score below {LowestGoodScore} is bad; keep one");
        }

        var source = row["source"] == "" ? clip : row["source"].ToLowerInvariant();
        return new Vote(row.Line, clip, path ?? "", kind, score ?? (good == true ? 5 : 1), score is null, source, trains);
    }

    private static bool? Word(TableRow row, string column, string[] yes, string[] no)
    {
        var word = row[column].ToLowerInvariant();
        bool? answer = yes.Contains(word) ? true : no.Contains(word) ? false : null;
        if (answer is null && word != "")
        {
            row.Reject($"the {column} must be {yes[0]} or {no[0]}, not {Spelling.Quote(row[column])}");
        }

        return answer;
    }

    private sealed record Vote(
        int Line, string Clip, string Path, AlarmKind? Kind, double Score, bool IsLabel, string Source, bool? Trains);
}
