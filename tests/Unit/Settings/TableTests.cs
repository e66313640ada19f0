using Framewatch.Settings;

namespace Framewatch.UnitTests.Settings;

public sealed class TableTests
{
    private static readonly Column[] Columns = [new("clip", "file") { Required = true }, new("score", "mos")];

    [Theory]
    [InlineData("clip,score\n\"a, b.ts\",3.125\nc.ts,4\n")]
    [InlineData("sep=;\r\nClip;Score\r\na, b.ts;3,125\r\n;\r\nc.ts;4")]
    [InlineData("Scores of the 32\" set, by clip\n\n\tMOS (1-5)\t File \tNote\n\t3,125\t a, b.ts\t\"two\nlines\"\n\n\t4\tc.ts\n")]
    [InlineData("\"clip\", \"score\",,\r\"a, b.ts\", \"3,125\",,\r\"clip\", \"score\",,\rc.ts\u00A0,4,,\r")]
    public void A_table_reads_the_same_however_it_was_saved(string text) =>
        Assert.Equal([("a, b.ts", 3.125), ("c.ts", 4)], Read(text));

    [Theory]
    [InlineData("", "the table is empty; start it with a line such as: clip,score")]
    [InlineData("a.ts,3\n", "no row of headings")]
    [InlineData("Title\nname,score\n", "line 2: the column 'clip' is missing")]
    [InlineData("clip,file,score\n", "line 1: more than one column could be 'clip'")]
    [InlineData("Title\nclip,score\n\na.ts,3,5\n", "line 4: the row has more than the 2 cells")]
    [InlineData("clip,score\na.ts,1\n\"b.ts,2\nc.ts,3\n", "line 3: a quote is opened")]
    [InlineData("clip,score,note\na.ts,1,32\" set\nb.ts,2,40\" set\nc.ts,3,\n", "line 2: a quote is opened")]
    public void A_table_that_could_be_misread_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<SettingsException>(() => Read(text)).Message);

    private static IReadOnlyList<(string, double?)> Read(string text) =>
        Table.Read(text, Columns, row => (row["clip"], UserValue.Number(row["score"], commaIsDecimal: true)));
}
