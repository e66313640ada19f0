namespace Framewatch.Settings;

/// <summary>The one place where this library touches the disk.</summary>
public static class UserFile
{
    /// <summary>Decodes a file and parses its text. Every problem, from either step, bears the file's name.</summary>
    /// <exception cref="SettingsException">The file is missing, unreadable, too large or wrong.</exception>
    public static T Read<T>(string path, Func<string, T> parse)
    {
        try
        {
            return parse(UserText.Decode(ReadBytes(path)));
        }
        catch (SettingsException exception) when (exception.File is null)
        {
            throw new SettingsException(exception.Problems) { File = path };
        }
    }

    /// <summary>
    /// The file that a full path means, or null. macOS stores an accent apart from its letter and other systems do not, so
    /// a list and the files that it names may spell the same name in two ways.
    /// </summary>
    public static string? Find(string path) => Respell(path) is { } found && File.Exists(found) ? found : null;

    private static string? Respell(string path)
    {
        if (Path.Exists(path))
        {
            return path;
        }

        if (Path.GetDirectoryName(path) is not { } parent || Respell(parent) is not { } folder || !Directory.Exists(folder))
        {
            return null;
        }

        var name = Accents.Compose(Path.GetFileName(path));
        return Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions { AttributesToSkip = 0 })
            .FirstOrDefault(entry => Accents.Compose(Path.GetFileName(entry)) == name);
    }

    private static ReadOnlySpan<byte> ReadBytes(string path)
    {
        try
        {
            // A pipe or a device has no length to ask for, and may have no end.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var bytes = GC.AllocateUninitializedArray<byte>(UserText.MaxBytes + 1);
            return bytes.AsSpan(0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new SettingsException(null, exception switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                _ when Directory.Exists(path) => "this is a folder, not a file",
                UnauthorizedAccessException => "permission to read the file is denied",
                _ => $"the file cannot be read: {exception.Message}",
            });
        }
    }
}
