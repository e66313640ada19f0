using System.Text;
using Framewatch.Settings;

namespace Framewatch.UnitTests.Settings;

public sealed class UserTextTests
{
    private const string Text = "name: “Télé €”\n";

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Every_usual_encoding_gives_the_same_text(int codePage, bool mark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        Assert.Equal(Text, UserText.Decode([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)]));
    }

    [Theory]
    [InlineData("PK\u0003\u0004....", "save it as CSV")]
    [InlineData("\u007fELF\0\0\0\0 and so on, and so on", "not a text file")]
    public void What_is_not_text_is_named(string content, string cause) =>
        Assert.Contains(cause, Assert.Throws<SettingsException>(() => UserText.Decode(Encoding.UTF8.GetBytes(content))).Message);

    [Theory]
    [InlineData(1251, "Первый")]
    [InlineData(936, "中央电视台")]
    [InlineData(65001, "Télé")]
    public void Another_code_page_or_damaged_UTF8_is_refused_and_not_garbled(int codePage, string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.UTF8;
        var refusal =
            Assert.Throws<SettingsException>(() => UserText.Decode([.. encoding.GetBytes($"channels:\n  {name}:\n# "), 0xE9]));
        Assert.Equal("line 2: the file's encoding is unknown or mixed; save it as UTF-8", refusal.Message);
    }

    [Theory]
    [InlineData("0,5", 0.5)]
    [InlineData("0,125", 0.125)]
    [InlineData(" −60 ", -60.0)]
    [InlineData("12 000", 12000.0)]
    [InlineData("1e3", 1000.0)]
    [InlineData("1,250", null)]
    [InlineData("1.000,5", null)]
    [InlineData("1 2", null)]
    [InlineData("NaN", null)]
    [InlineData("1e999", null)]
    public void Numbers_are_read_or_refused_and_never_guessed(string text, double? number) =>
        Assert.Equal(number, UserValue.Number(text));

    [Theory]
    [InlineData("800 ms", 0.8)]
    [InlineData("2,5s", 2.5)]
    [InlineData("3", 3.0)]
    [InlineData("10 Min", 600.0)]
    [InlineData("30d", 2_592_000.0)]
    [InlineData("3 frames", null)]
    [InlineData("1e30", null)]
    public void Times_take_units(string text, double? seconds) => Assert.Equal(seconds, UserValue.Duration(text)?.TotalSeconds);

    [Theory]
    [InlineData("500MB", 500_000_000L)]
    [InlineData("2 GiB", 2L << 30)]
    [InlineData("big", null)]
    public void Sizes_take_units(string text, long? bytes) => Assert.Equal(bytes, UserValue.Size(text));

    [Theory]
    [InlineData("plain", "plain")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("  @cmd", "'  @cmd")]
    [InlineData("-2,\"x\"", "\"'-2,\"\"x\"\"\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData(null, "")]
    public void A_CSV_cell_stays_text(string? text, string cell) => Assert.Equal(cell, CsvCell.Escape(text));
}
