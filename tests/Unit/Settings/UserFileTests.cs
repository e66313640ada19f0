using Framewatch.Settings;

namespace Framewatch.UnitTests.Settings;

public sealed class UserFileTests : IDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory();

    public void Dispose() => root.Delete(recursive: true);

    [Theory]
    [InlineData("t\u00E9l\u00E9", "te\u0301le\u0301")]
    [InlineData("te\u0301le\u0301", "t\u00E9l\u00E9")]
    [InlineData("Vi\u1EC7t", "Vie\u0323\u0302t")]
    [InlineData("\u0439\u30D3", "\u0438\u0306\u30D2\u3099")]
    public void A_file_is_found_however_its_accents_are_spelt(string stored, string listed)
    {
        var file = Path.Combine(root.CreateSubdirectory(stored).FullName, $"{stored}.ts");
        File.WriteAllText(file, "");

        Assert.Equal(file, UserFile.Find(Path.Combine(root.FullName, listed, $"{listed}.ts")));
        Assert.Null(UserFile.Find(Path.Combine(root.FullName, listed, "tele.ts")));
        Assert.Null(UserFile.Find(Path.Combine(root.FullName, listed)));
    }

    [Theory]
    [InlineData("huge.yaml", "the file is larger than the limit of 1 MiB")]
    [InlineData("", "this is a folder, not a file")]
    [InlineData("no/such.yaml", "there is no such file")]
    public void An_unusable_file_is_refused_by_name(string name, string cause)
    {
        using (var huge = File.Create(Path.Combine(root.FullName, "huge.yaml")))
        {
            // It takes no room on the disk, and could never be read whole.
            huge.SetLength(3L << 30);
        }

        var path = Path.Combine(root.FullName, name);
        Assert.Equal($"{path}: {cause}", Assert.Throws<SettingsException>(() => UserFile.Read(path, text => text)).Message);
    }
}
