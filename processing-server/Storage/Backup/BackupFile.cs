using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Settings;

namespace Framewatch.Server.Storage;

/// <summary>
/// A ZIP file that holds a data folder and a manifest. Its database is SQLite's whatever the server uses, so the
/// ordinary migrations bring an old back-up up to date.
/// </summary>
internal sealed class BackupFile : IDisposable
{
    public const string DatabaseName = "framewatch.db";
    public const string CertificateFolder = "tls";

    private const string ManifestName = "framewatch-backup.json";
    private const int MostManifestBytes = 1 << 20;
    private const int OrdinaryFile = 0x8000;

    private static readonly string[] CertificateNames = [$"{CertificateFolder}/certificate.pem", $"{CertificateFolder}/key.pem"];
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string path;
    private readonly ZipArchive zip;

    private BackupFile(string path, ZipArchive zip, BackupManifest manifest)
    {
        this.path = path;
        this.zip = zip;
        Manifest = manifest;
    }

    public BackupManifest Manifest { get; }

    /// <summary>Packs a database, and the certificate of the data folder if it has one.</summary>
    public static BackupManifest Write(
        string path, string database, string data, DateTimeOffset madeAt, long rows, CancellationToken cancel)
    {
        var sources = CertificateNames.Select(name => (Name: name, Path: Path.Combine(data, name))).ToList();
        sources = [(DatabaseName, database), .. sources.Where(source => IsThere(source.Path))];
        PrivateFiles.Ensure(path);
        using var file = new FileStream(path, FileMode.Truncate);
        BackupManifest manifest;
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
        {
            manifest = new(ServerIdentity.Version, madeAt, rows, sources.ToDictionary(source => source.Name, source =>
            {
                using var from = File.OpenRead(source.Path);
                using var to = Add(zip, source.Name);
                return Copy(from, to, cancel);
            }));
            using var text = Add(zip, ManifestName);
            JsonSerializer.Serialize(text, manifest, Json);
        }

        file.Flush(flushToDisk: true);
        return manifest;
    }

    /// <summary>
    /// Whether the file begins with the ZIP header of the database, whose name is at byte 30. It may be cut short.
    /// </summary>
    public static bool LooksLikeOne(string path) =>
        Head(path) is var head && head.StartsWith("PK\x03\x04"u8) && head.AsSpan().IndexOf("framewatch.db"u8) == 30;

    /// <exception cref="AdministrationException">It is missing, cut short, or not a back-up.</exception>
    public static BackupFile Open(string path)
    {
        if (!File.Exists(path) || Head(path).Length == 0)
        {
            throw new AdministrationException(
                Directory.Exists(path) ? $"'{path}' is a folder; name a back-up"
                : File.Exists(path) ? $"'{path}' is empty, or not an ordinary file"
                : $"'{path}' does not exist");
        }

        ZipArchive? zip = null;
        try
        {
            zip = ZipFile.OpenRead(path);
            using var text = zip.GetEntry(ManifestName) is { Length: < MostManifestBytes } entry
                ? entry.Open()
                : throw new InvalidDataException();
            return JsonSerializer.Deserialize<BackupManifest>(text, Json) is { } manifest
                && manifest.Sha256.ContainsKey(DatabaseName)
                ? new BackupFile(path, zip, manifest)
                : throw new InvalidDataException();
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            zip?.Dispose();
            throw new AdministrationException(
                LooksLikeOne(path) ? $"'{path}' is cut short or damaged; use another back-up"
                : Head(path).StartsWith("SQLite format 3"u8)
                    ? $"'{path}' is a SQLite database and not a back-up; give its folder to 'framewatch backup --data'"
                : $"'{path}' is not a back-up that 'framewatch backup' made");
        }
    }

    /// <summary>Writes its files into an empty folder, and checks each against the manifest.</summary>
    public void Unpack(string folder, CancellationToken cancel)
    {
        // Only known names are taken, so no entry can point out of the folder.
        foreach (var name in CertificateNames.Prepend(DatabaseName).Where(Manifest.Sha256.ContainsKey))
        {
            var (entry, target) = (zip.GetEntry(name) ?? throw Damaged(name), Path.Combine(folder, name));
            if (entry.Length > new DriveInfo(folder).AvailableFreeSpace)
            {
                throw new IOException($"'{path}' unpacks to {entry.Length / 1e6:0.0} MB, more than is free for {folder}");
            }

            PrivateFiles.CreateFolder(Path.GetDirectoryName(target)!);
            PrivateFiles.Ensure(target);
            try
            {
                using var from = entry.Open();
                using var to = new FileStream(target, FileMode.Truncate);
                if (Copy(from, to, cancel) != Manifest.Sha256[name])
                {
                    throw Damaged(name);
                }

                to.Flush(flushToDisk: true);
            }
            catch (InvalidDataException)
            {
                throw Damaged(name);
            }
        }
    }

    public void Dispose() => zip.Dispose();

    /// <summary>Unlike <see cref="File.Exists"/>, fails if this user may not see it: it must not be left out.</summary>
    private static bool IsThere(string path)
    {
        try
        {
            File.GetAttributes(path);
            return true;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
    }

    private static Stream Add(ZipArchive zip, string name)
    {
        var entry = zip.CreateEntry(name, CompressionLevel.Fastest);

        // ZIP keeps a Unix file's type and mode in the upper 16 bits.
        entry.ExternalAttributes = (OrdinaryFile | (int)(UnixFileMode.UserRead | UnixFileMode.UserWrite)) << 16;
        return entry.Open();
    }

    private static byte[] Head(string path)
    {
        // Devices and pipes have no length, and reading one could wait for ever.
        var file = File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
        if (file is not FileInfo { Exists: true, Length: > 0 })
        {
            return [];
        }

        using var reader = new BinaryReader(File.OpenRead(path));
        return reader.ReadBytes(64);
    }

    private static string Copy(Stream from, Stream to, CancellationToken cancel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 20];
        while (from.Read(buffer) is var count and > 0)
        {
            cancel.ThrowIfCancellationRequested();
            hash.AppendData(buffer, 0, count);
            to.Write(buffer, 0, count);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private AdministrationException Damaged(string name) =>
        new($"'{path}' is damaged: its {name} does not match the checksum; use another back-up");
}
