using Framewatch.Settings;

namespace Framewatch.Server.Storage;

/// <summary>A private folder for unfinished files, on the disk where they will end up. Disposing it deletes it.</summary>
internal sealed class DraftFolder : IDisposable
{
    public DraftFolder(string parent)
    {
        Path = System.IO.Path.Combine(parent, $"framewatch-unfinished-{Guid.NewGuid().ToString("N")[..8]}");
        try
        {
            PrivateFiles.CreateFolder(Path);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or FileNotFoundException)
        {
            throw new AdministrationException($"the user {Environment.UserName} cannot write in {parent}");
        }
    }

    public string Path { get; }

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
