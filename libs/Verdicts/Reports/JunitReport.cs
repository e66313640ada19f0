using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Framewatch.Testing;

/// <summary>A run as JUnit XML: a suite, with a case for each check.</summary>
public static class JunitReport
{
    public static byte[] Write(TestRun run, Findings findings)
    {
        XAttribute[] Counts() =>
        [
            new("name", Legal(run.Name)),
            new("tests", findings.Checks.Count),
            new("failures", findings.Checks.Count(check => check.Verdict == Verdict.Failed)),
            new("errors", findings.Checks.Count(check => check.Verdict == Verdict.Error)),
            new("time", Math.Round(run.DurationS, 3)),
        ];

        var properties = Facts.Of(run).Select(fact =>
            new XElement("property", new XAttribute("name", Legal(fact.Name)), new XAttribute("value", Legal(fact.Value))));
        var suite = new XElement(
            "testsuite",
            Counts(),
            new XAttribute("skipped", 0),
            new XAttribute("timestamp", $"{run.StartedAt.UtcDateTime:s}"),
            new XElement("properties", properties),
            findings.Checks.Select(check => Case(run, check)));
        using var file = new MemoryStream();
        using (var writer = XmlWriter.Create(file, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) }))
        {
            new XDocument(new XElement("testsuites", Counts(), suite)).Save(writer);
        }

        return file.ToArray();
    }

    private static XElement Case(TestRun run, Check check) => new(
        "testcase",
        new XAttribute("classname", Legal($"framewatch.{run.Channel}")),
        new XAttribute("name", check.Name),
        new XAttribute("time", 0),
        check.Verdict == Verdict.Passed
            ? new XElement("system-out", Legal(check.Detail))
            : new XElement(
                check.Verdict == Verdict.Failed ? "failure" : "error",
                new XAttribute("message", Legal(check.Detail)),
                new XAttribute("type", check.Name),
                Legal($"{check.Detail} {Facts.Places(check)}".TrimEnd())));

    /// <summary>XML cannot hold most control characters, even escaped.</summary>
    private static string Legal(string text) =>
        string.Concat(
            text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? $"{rune}" : "?"));
}
