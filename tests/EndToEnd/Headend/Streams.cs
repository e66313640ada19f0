namespace Framewatch.EndToEndTests;

/// <summary>Transport streams for the head-end's tests.</summary>
internal static class Streams
{
    public const int MultiplexRate = 1_200_000;

    /// <summary>
    /// A constant-rate multiplex: 101 "News", 160 pixels wide, and 102 "Sport", 128 wide. A slow machine plays it more than
    /// once, and then sees the splice.
    /// </summary>
    public static async Task<string> MultiplexAsync(string path, int seconds = 60)
    {
        var arguments =
            $"-f lavfi -i testsrc2=s=160x96:r=25 -f lavfi -i testsrc2=s=128x96:r=25 -t {seconds} -map 0 -map 1 -g 12 -bf 2 "
            + $"-b:v 300k -maxrate 400k -bufsize 200k -muxrate {MultiplexRate} "
            + "-program title=News:program_num=101:st=0 -program title=Sport:program_num=102:st=1";
        await ChildProcess.RunFFmpegAsync([.. arguments.Split(' '), path]);
        return path;
    }

    /// <summary>Picture and sound in the given encoders, with a key frame each half second.</summary>
    public static async Task<string> EncodeAsync(string path, double seconds, string video, string sound, string more = "")
    {
        var arguments =
            $"-f lavfi -i testsrc2=s=160x96:r=25 -f lavfi -i sine=r=48000 -t {seconds} -c:v {video} -g 12 -c:a {sound} {more}";
        await ChildProcess.RunFFmpegAsync([.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), path]);
        return path;
    }
}
