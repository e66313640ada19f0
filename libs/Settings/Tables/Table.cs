using nietras.SeparatedValues;

namespace Framewatch.Settings;

/// <summary>A column that a reader wants, and the other headings that people give it.</summary>
public sealed record Column(string Name, params IReadOnlyList<string> Aliases)
{
    public bool Required { get; init; }

    /// <summary>A remark in brackets, as in "Score (1-5)", is no part of a heading.</summary>
    internal bool Matches(string heading) =>
        Aliases.Prepend(Name).Any(name => Spelling.Same(name, heading.Split('(', '[')[0].Trim('#', ':', '*', ' ')));
}

/// <summary>
/// Reads a table as spreadsheets save it: with commas, semicolons, tabs or bars, a title above the headings, empty
/// rows, and columns in any order. Columns that nobody asked for are ignored.
/// </summary>
public static class Table
{
    private const int MostTitleLines = 30;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    /// <summary>Runs <paramref name="map"/> on each row below the headings that has anything in the wanted columns.</summary>
    /// <exception cref="SettingsException">With every problem found, those of <see cref="TableRow.Reject"/> included.</exception>
    public static IReadOnlyList<T> Read<T>(string text, IReadOnlyList<Column> columns, Func<TableRow, T> map)
    {
        var lines = UserText.Tidy(text).Split('\n');
        var (titleLines, separator) = FindHeadings(lines, columns);
        var rows = Split(string.Join('\n', lines.Skip(titleLines)), separator, titleLines);
        var headings = rows[0].Cells;
        List<Problem> problems =
        [
            .. columns.Where(column => headings.Count(column.Matches) > 1)
                .Select(
                    column => new Problem(titleLines + 1, $"more than one column could be '{column.Name}'; rename all but one")),
        ];
        var places = columns.ToDictionary(column => column.Name, column => Array.FindIndex(headings, column.Matches));
        var width = Array.FindLastIndex(headings, heading => heading != "") + 1;
        List<T> results = [];
        foreach (var (line, cells, closed) in rows.Skip(1))
        {
            var row = new TableRow(line, cells, places, problems);
            if (!closed)
            {
                row.Reject("a quote is opened and never closed; close it, or write it twice inside a quoted cell");
            }
            else if (separator == ',' && cells.Skip(width).Any(cell => cell != ""))
            {
                row.Reject(
                    $"the row has more than the {width} cells that have headings; put quotes around a value that holds a comma");
            }
            else if (columns.Any(column => row[column.Name] != "") && !cells.SequenceEqual(headings))
            {
                results.Add(map(row));
            }
        }

        return problems.Count == 0 ? results : throw new SettingsException(problems);
    }

    /// <summary>The line, and the separator, that give the most of the wanted headings.</summary>
    private static (int Index, char Separator) FindHeadings(string[] lines, IReadOnlyList<Column> columns)
    {
        var best = lines.Take(MostTitleLines).Index()
            .SelectMany(line => Separators.Select(separator =>
                (line.Index, Separator: separator, Cells: Split(line.Item, separator, 0) is [var row] ? row.Cells : [])))
            .Select(line => (line.Index, line.Separator, Found: columns.Where(column => line.Cells.Any(column.Matches)).ToList()))
            .MaxBy(line => line.Found.Count);
        var missing = columns.Except(best.Found).Where(column => column.Required).ToList();
        if (best.Found.Count == 0)
        {
            var what = lines.All(string.IsNullOrWhiteSpace) ? "the table is empty" : "no row of headings was found";
            throw new SettingsException(
                null, $"{what}; start it with a line such as: {string.Join(',', columns.Select(column => column.Name))}");
        }

        return missing.Count == 0
            ? (best.Index, best.Separator)
            : throw new SettingsException(missing.Select(column => new Problem(
                best.Index + 1,
                $"the column '{column.Name}' is missing; head one of the columns "
                + string.Join(" or ", column.Aliases.Prepend(column.Name)))));
    }

    private static List<(int Line, string[] Cells, bool Closed)> Split(string text, char separator, int linesBefore)
    {
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        using var reader = options.FromText(text);
        List<(int, string[], bool)> rows = [];
        foreach (var row in reader)
        {
            // Sep lets a quote in mid-cell, as in 32" set, run on into later rows. Unescaping works in place, so look first.
            var closed = row.Span.Count('"') % 2 == 0 && (!row.Span.Contains('\n') || QuotesOpenCells(row.Span, separator));
            var cells = new string[row.ColCount];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = row[i].Span.Trim().ToString();
            }

            rows.Add((linesBefore + row.LineNumberFrom, cells, closed));
        }

        return rows;
    }

    /// <summary>Whether every opening quote stands at the start of a cell, or is the second of a doubled pair.</summary>
    private static bool QuotesOpenCells(ReadOnlySpan<char> row, char separator)
    {
        var inside = false;
        for (var i = 0; i < row.Length; i++)
        {
            if (row[i] != '"')
            {
                continue;
            }

            inside = !inside;
            if (inside && row[..i].TrimEnd(' ') is [.., var before] && before != separator && before != '"')
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>One row of a <see cref="Table"/>.</summary>
public sealed class TableRow
{
    private readonly string[] cells;
    private readonly Dictionary<string, int> places;
    private readonly List<Problem> problems;

    internal TableRow(int line, string[] cells, Dictionary<string, int> places, List<Problem> problems)
    {
        Line = line;
        this.cells = cells;
        this.places = places;
        this.problems = problems;
    }

    public int Line { get; }

    /// <summary>The trimmed cell under a <see cref="Column.Name"/>; empty if the row or the table lacks it.</summary>
    public string this[string column] => cells.ElementAtOrDefault(places[column]) ?? "";

    /// <summary>Notes a problem with this row; reading goes on.</summary>
    public void Reject(string message) => problems.Add(new Problem(Line, message));
}
