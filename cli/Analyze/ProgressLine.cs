using System.Diagnostics;
using Framewatch.Analysis;

namespace Framewatch.Cli;

/// <summary>One line that is redrawn in place and wiped at the end. A short run never shows it.</summary>
internal sealed class ProgressLine(TextWriter terminal) : IDisposable
{
    private const int BarWidth = 24;
    private const string Wipe = "\r\e[K";
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(150);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan drawn;

    public void Show(FrameResult result, double? share)
    {
        if (clock.Elapsed - drawn < Interval)
        {
            return;
        }

        drawn = clock.Elapsed;
        var speed = $"{result.Number + 1:N0} frames, {(result.Number + 1) / drawn.TotalSeconds:N0} fps";
        if (share is > 0 and var done)
        {
            var bar = new string('█', (int)(done * BarWidth)).PadRight(BarWidth, '░');
            terminal.Write($"{Wipe}{bar} {done * 100,3:0}%  {speed}, {drawn.TotalSeconds * (1 - done) / done:N0} s left");
        }
        else
        {
            terminal.Write($"{Wipe}{speed}; Ctrl-C ends it and reports");
        }
    }

    public void Dispose() => terminal.Write(drawn > TimeSpan.Zero ? Wipe : "");
}
