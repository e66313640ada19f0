using System.Diagnostics;
using System.Drawing;
using System.Text.Json;

namespace Framewatch.FitDamage;

/// <summary>An undamaged programme or clip.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Seconds">Its length; 0 if its container does not say.</param>
/// <param name="Size">Of its pictures.</param>
/// <param name="Codec">FFmpeg's name for it.</param>
internal sealed record Video(string Path, double Seconds, Size Size, string Codec)
{
    public string Name => System.IO.Path.GetFileNameWithoutExtension(Path);

    public static Video Probe(string path)
    {
        string[] arguments =
            ["-v", "fatal", "-of", "json", "-select_streams", "v:0", "-show_entries", "format=duration:stream", path];
        using var probe = Process.Start(new ProcessStartInfo("ffprobe", arguments) { RedirectStandardOutput = true })!;
        using var report = JsonDocument.Parse(probe.StandardOutput.BaseStream);
        if (!report.RootElement.TryGetProperty("streams", out var streams) || streams.GetArrayLength() == 0)
        {
            throw new InvalidDataException($"{path} has no video.");
        }

        var seconds = report.RootElement.GetProperty("format").TryGetProperty("duration", out var duration)
            ? JsonSerializer.Deserialize<double>(duration.GetString()!)
            : 0;
        var size = new Size(streams[0].GetProperty("width").GetInt32() & ~1, streams[0].GetProperty("height").GetInt32() & ~1);
        return new Video(path, seconds, size, streams[0].GetProperty("codec_name").GetString()!);
    }

    /// <summary>FFmpeg's arguments to read it from a key frame somewhere before its last ten seconds.</summary>
    public string[] From(Random random) => Seconds > 12
        ? ["-threads", "1", "-noaccurate_seek", "-ss", $"{random.Between(0, Seconds - 10):F2}", "-i", Path]
        : ["-threads", "1", "-i", Path];
}
