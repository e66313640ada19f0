using Spectre.Console;

namespace Framewatch.Cli;

internal static class AccountTable
{
    public static string Time(DateTimeOffset? time) => time is { } known ? $"{known.UtcDateTime:s}Z" : "never";

    public static void Print(string[] titles, IEnumerable<string[]> rows)
    {
        var table = new Table().NoBorder().AddColumns([.. titles.Select(title => new TableColumn(title).PadRight(2))]);
        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Terminal.Plain(cell))));
        }

        Terminal.Output().Write(table);
    }
}
