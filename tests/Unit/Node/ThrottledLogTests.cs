using Framewatch.Node;
using Microsoft.Extensions.Logging;

namespace Framewatch.UnitTests;

public sealed class ThrottledLogTests
{
    [Fact]
    public void A_message_for_every_frame_is_cut_short_and_counted_while_others_still_pass()
    {
        var lines = new Lines();
        using (var log = new ThrottledLog(lines, TimeProvider.System))
        {
            for (var frame = 1; frame <= 1000; frame++)
            {
                log.SourceFailed("news", $"fault {frame}");
                log.SourceBack("news");
            }

            log.Finished("news", 1000);
            Assert.Equal(41, lines.Count);
        }

        Assert.Equal(
            [
                "news: finished; the server has stored the run's 1000 frames",
                "news: fault 1000 (the last of 980 such lines)",
                "news: pictures are coming again (the last of 980 such lines)",
            ],
            lines[40..]);
    }

    private sealed class Lines : List<string>, ILogger
    {
        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Add(formatter(state, exception));
    }
}
