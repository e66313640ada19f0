using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Framewatch.EndToEndTests.Contracts;

/// <summary>Keeps <c>THIRD-PARTY-NOTICES.md</c> true to the lock files of the executable and the page.</summary>
public sealed class NoticeTests
{
    private const string GeneratedFrom = "-->\n";

    /// <summary>These name a file or an address in place of a licence. A new version must be read again.</summary>
    private static readonly Dictionary<string, string> ReadFromTheirFiles = new()
    {
        ["FFmpeg.AutoGen 7.1.1"] = "LGPL-3.0",
        ["K4os.Compression.LZ4 1.3.8"] = "MIT",
    };

    [Fact]
    public void The_notice_names_every_package_that_is_shipped_and_has_the_text_of_its_licence()
    {
        var path = Checkout.PathOf("THIRD-PARTY-NOTICES.md");
        var (notice, nuget, npm) = (File.ReadAllText(path), NuGetPackages().ToList(), NpmPackages().ToList());
        var expected = notice[..(notice.IndexOf(GeneratedFrom, StringComparison.Ordinal) + GeneratedFrom.Length)]
            + Table("NuGet packages", nuget) + Table("npm packages in the page", npm);
        if (Checkout.Refreshing)
        {
            File.WriteAllText(path, expected);
        }

        Assert.True(expected == File.ReadAllText(path), "Run: FRAMEWATCH_TEST_REFRESH=1 ./test --filter NoticeTests");
        Assert.All(nuget.Concat(npm), package => Assert.True(
            File.Exists(Checkout.PathOf($"licenses/{package.Licence}.txt")),
            $"Read the licence of {package.Name}, '{package.Licence}', and add its text to licenses/."));
    }

    private static JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(Checkout.PathOf(name)))!;

    private static string Table(string title, List<Package> packages) =>
        $"\n## {title}\n\n| Package | Version | Licence | Copyright |\n|---|---|---|---|\n" + string.Concat(packages
            .OrderBy(package => package.Name, StringComparer.OrdinalIgnoreCase)
            .Select(package => $"| {package.Name} | {package.Version} | {package.Licence} | {package.Copyright} |\n"));

    private static IEnumerable<Package> NuGetPackages()
    {
        var caches = Json("artifacts/obj/Framewatch.Cli/project.assets.json")["packageFolders"]!.AsObject();
        foreach (var (name, locked) in Json("cli/packages.lock.json")["dependencies"]![0]!.AsObject())
        {
            if ((string?)locked!["resolved"] is not { } version)
            {
                continue;
            }

            var file = caches.Select(cache => Path.Combine(cache.Key, $"{name}/{version}/{name}.nuspec".ToLowerInvariant()));
            var facts = XDocument.Load(file.First(File.Exists)).Root!.Elements().First().Elements()
                .ToDictionary(fact => fact.Name.LocalName, fact => fact.Value);
            var licence = ReadFromTheirFiles.GetValueOrDefault($"{name} {version}") ?? facts.GetValueOrDefault("license", "none");
            var copyright =
                facts.GetValueOrDefault("copyright") is { } line && !line.Contains("licensed") ? line : facts["authors"];
            yield return new(name, version, licence, copyright);
        }
    }

    private static IEnumerable<Package> NpmPackages() =>
        from locked in Json("monitor-web/package-lock.json")["packages"]!.AsObject()
        where locked.Key.Length > 0 && locked.Value!["dev"] is null
        let text = File.ReadLines(Directory.GetFiles(Checkout.PathOf($"monitor-web/{locked.Key}"), "LICEN*")[0])
        select new Package(
            locked.Key.Split("node_modules/")[^1], $"{locked.Value!["version"]}", $"{locked.Value["license"]}",
            string.Join("; ", text.Where(line =>
                line.StartsWith("Copyright", StringComparison.Ordinal) && line.Any(char.IsDigit))));

    private sealed record Package(string Name, string Version, string Licence, string Copyright);
}
