using System.Diagnostics;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// Runs the transport checks on an input and decodes nothing, so it takes scrambled and pictureless streams too.
/// </summary>
public static class TransportProbe
{
    /// <summary>An input that shows no packet within this many bytes is no transport stream.</summary>
    private const int MaxJunkBytes = 1 << 20;

    /// <param name="input">What to read. A file is read to its end.</param>
    /// <param name="duration">How long to listen to a URL, from its first bytes.</param>
    /// <param name="cancellation">Ends it early, with what is there.</param>
    /// <exception cref="MediaException">The input cannot be read, or is no plain transport stream.</exception>
    public static TransportReport Read(MediaInput input, TimeSpan duration, CancellationToken cancellation = default)
    {
        var report = Multiplex.Carries(input) ? Listen(input, duration, cancellation) : ReadBytes(input, duration, cancellation);
        if (report.Counts.Packets > 0)
        {
            return report;
        }

        cancellation.ThrowIfCancellationRequested();
        throw report.Network is { Datagrams: 0 }
            ? new MediaException($"no packet arrived for {input.StallTimeout.TotalSeconds:0.#} s", MediaProblem.Stalled)
            : NotTransport();
    }

    private static MediaException NotTransport() =>
        new("not a plain MPEG transport stream, so it has no tables to list; 'framewatch analyze' reads other inputs");

    private static TransportReport Listen(MediaInput input, TimeSpan duration, CancellationToken cancellation)
    {
        using var multiplex = Multiplex.Open(input);
        while (multiplex.Network.Datagrams == 0 && multiplex.Silence < input.StallTimeout
            && !cancellation.IsCancellationRequested)
        {
            Thread.Sleep(20);
        }

        cancellation.WaitHandle.WaitOne(multiplex.Network.Datagrams == 0 ? TimeSpan.Zero : duration);
        return multiplex.Monitor.Report() with { Network = multiplex.Network };
    }

    /// <summary>Segments come faster than they play, so the duration is the stream's own.</summary>
    private static TransportReport ReadSegments(SegmentFeed feed, TimeSpan? duration)
    {
        var (monitor, buffer) = (feed.Monitor, new byte[64 << 10]);
        bool IsJunk() => feed.Given > MaxJunkBytes && monitor.Counts().Packets == 0;
        try
        {
            feed.StopsAt = duration;
            while (!IsJunk() && feed.StartPart(waits: true))
            {
                while (!IsJunk() && feed.Read(buffer) is > 0 and var read)
                {
                    monitor.Feed(buffer.AsSpan(0, read));
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The report has what is there.
        }
        finally
        {
            feed.EndPart();
        }

        monitor.Finish();
        return feed.Given > 0 || (feed.Failure?.Message ?? feed.Loss?.Cause) is not { } cause
            ? monitor.Report()
            : throw new MediaException(cause);
    }

    private static TransportReport ReadBytes(MediaInput input, TimeSpan duration, CancellationToken cancellation)
    {
        var plan = InputPlan.For(input);
        if (!plan.IsByteStream)
        {
            throw NotTransport();
        }

        FFmpegLibrary.Load();
        using var watchdog = new Watchdog(cancellation);
        using var options = plan.Options(input);
        var isUrl = input.Kind == InputKind.Url;
        if (isUrl)
        {
            watchdog.Allow(2 * input.StallTimeout);
        }

        using var feed = IByteFeed.Open(plan, options, watchdog, out var error);
        if (feed is null)
        {
            watchdog.ThrowIfCancelled();
            throw new MediaException($"cannot be opened: {(watchdog.Expired ? "no answer" : FFmpegLibrary.Describe(error))}");
        }

        if (feed is ProtocolFeed protocol && (protocol.CanSeek || input.IsHttp) && protocol.IsPlaylist())
        {
            var segments = HlsStream.Open(input, protocol, protocol.Property("location") ?? plan.Url, cancellation)?.Pictures;
            return ReadSegments(segments ?? throw NotTransport(), isUrl ? duration : null);
        }

        var monitor = new TransportMonitor();
        var buffer = new byte[64 << 10];
        var total = 0L;
        for (var last = Stopwatch.GetTimestamp(); !watchdog.Stopped && feed.Read(buffer) is > 0 and var read; total += read)
        {
            if (total == 0 && isUrl)
            {
                watchdog.Allow(duration);
            }

            monitor.Feed(buffer.AsSpan(0, read), isUrl ? Stopwatch.GetElapsedTime(last) : default);
            last = Stopwatch.GetTimestamp();
            if (total > MaxJunkBytes && total - read <= MaxJunkBytes && monitor.Counts().Packets == 0)
            {
                break;
            }
        }

        monitor.Finish();
        return total > 0 ? monitor.Report() : throw new MediaException(isUrl ? "nothing arrived" : "the input is empty");
    }
}
