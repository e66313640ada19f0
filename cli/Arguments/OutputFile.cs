namespace Framewatch.Cli;

internal static class OutputFile
{
    private const string StandardInput = "/dev/stdin";

    /// <summary>Creates a file that the user named, unless it is the input, which would be lost.</summary>
    public static FileStream Create(string path, params string[] inputs)
    {
        if (path == "-")
        {
            throw new CommandException("cannot write '-': standard output carries the report; name a file");
        }

        try
        {
            var files = inputs.Select(input => input == "-" ? FileOnStandardInput() : input);
            if (File.Exists(path) && files.Any(input => File.Exists(input) && IsSameFile(path, input)))
            {
                throw new CommandException($"{path}: this is the input; choose another name for the output");
            }

            return new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 64 * 1024);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = error is DirectoryNotFoundException ? "its folder does not exist"
                : Directory.Exists(path) ? "it is a folder"
                : error.Message;
            throw new CommandException($"cannot write '{path}': {cause}");
        }
    }

    private static string? FileOnStandardInput() =>
        File.Exists(StandardInput) ? File.ResolveLinkTarget(StandardInput, returnFinalTarget: true)?.FullName : null;

    /// <summary>Links give a file many paths, but only one length and one time of writing.</summary>
    private static bool IsSameFile(string first, string second)
    {
        var (a, b) = (Target(first), Target(second));
        return a.FullName == b.FullName || (a.Length > 0 && a.Length == b.Length && a.LastWriteTimeUtc == b.LastWriteTimeUtc);
    }

    private static FileInfo Target(string path) =>
        File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo is { Exists: true } target ? target : new(path);
}
