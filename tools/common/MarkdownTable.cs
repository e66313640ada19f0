namespace Framewatch.Tools;

/// <summary>Prints a table row by row, ready to paste into the docs.</summary>
internal static class MarkdownTable
{
    public static void Start(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Console.WriteLine($"|{string.Concat(headings.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
