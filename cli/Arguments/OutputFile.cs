using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>A file that the user named for a result. It is never one of the command's inputs, which would be lost.</summary>
internal static class OutputFile
{
    /// <summary>Refuses, ahead of long work, a file that could not be written after it. Nothing is changed.</summary>
    /// <param name="path">Null if none was asked for.</param>
    /// <param name="inputs">Paths and locations, as the user gave them.</param>
    public static void Check(string? path, params IEnumerable<string?> inputs)
    {
        if (path is null)
        {
            return;
        }

        if (DiskFile.At(path) is { } file && inputs.OfType<string>().Any(input => DiskFile.Behind(new MediaInput(input)) == file))
        {
            throw new CommandException($"{path}: this is the input; choose another name for the output");
        }

        var folder = Path.GetDirectoryName(Path.Combine(".", path))!;
        var cause = path == "" ? "the name is empty"
            : path == "-" ? "standard output carries the report; name a file"
            : Directory.Exists(path) ? "it is a folder"
            : !Directory.Exists(folder) ? "its folder does not exist"
            : DiskFile.Allows(File.Exists(path) ? path : folder, FileAccess.Write) ? null
            : $"{Environment.UserName} may not write there";
        if (cause is not null)
        {
            throw new CommandException($"cannot write '{path}': {cause}");
        }
    }

    public static FileStream Create(string path, params IEnumerable<string?> inputs)
    {
        Check(path, inputs);
        try
        {
            return new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 64 * 1024);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException($"cannot write '{path}': {error.Message}");
        }
    }
}
