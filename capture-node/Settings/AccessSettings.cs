using Framewatch.Settings;

namespace Framewatch.Node;

/// <summary>
/// Reads the keys <c>token</c>, <c>token_file</c> and <c>fingerprint</c>, which every client of a server takes.
/// </summary>
public static class AccessSettings
{
    /// <summary>From the <c>FRAMEWATCH_</c> variables alone.</summary>
    /// <exception cref="SettingsException">A value is wrong, or the token's file cannot be read.</exception>
    public static ServerAccess Read(IReadOnlyDictionary<string, string> variables) =>
        YamlSettings.Read("", file => Map(file, ""), variables);

    /// <summary>The one word in a file. Blank lines and lines that begin with # are skipped.</summary>
    /// <exception cref="SettingsException">The file cannot be read, or holds something else.</exception>
    public static string ReadToken(string path) => UserFile.Read(path, text =>
        text.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith('#')).ToList() is [var token]
            ? token
            : throw new SettingsException(null, "the file must hold one line: what 'framewatch token create' printed"));

    internal static ServerAccess Map(Section file, string folder)
    {
        var (token, tokenFile) = (file.Text("token")?.Trim(), file.Text("token_file"));
        var fingerprints = (file.Texts("fingerprint") ?? []).Select(Fingerprint.Parse).ToList();
        if (fingerprints.Contains(null))
        {
            file.Reject("fingerprint", $"must be {Fingerprint.Form}");
        }

        return new ServerAccess
        {
            Token = token ?? (tokenFile is null ? null : ReadToken(Path.Combine(folder, tokenFile))),
            Fingerprints = fingerprints.Count == 0 ? Array.Empty<string>() : [.. fingerprints.OfType<string>()],
        };
    }
}
