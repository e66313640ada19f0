namespace Framewatch.EndToEndTests;

internal static class Clips
{
    /// <summary>A small transport stream with sound, whose picture and sound go through these filters.</summary>
    public static async Task<string> MakeAsync(
        string path, int seconds, string filter = "null", string size = "320x180", string sound = "anull")
    {
        var arguments = $"-f lavfi -i testsrc2=s={size}:r=25 -f lavfi -i sine=r=48000 -t {seconds} -vf {filter} -q:v 2 -c:a mp2";
        await ChildProcess.RunFFmpegAsync([.. arguments.Split(' '), "-af", sound, path]);
        return path;
    }
}
