using System.Threading.Channels;
using Framewatch.Frames;
using Framewatch.Protos;
using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>The first half of a stream: reads messages, unpacks pictures, and starts their analysis.</summary>
internal sealed class FrameReceiver(Sender sender, StripePool pool, IProfileSource profiles, ChannelAnalyzer analyzer)
    : IDisposable
{
    private const int Spares = 4;

    // A picture of up to this many pixels unpacks in about half a millisecond, so it is not split among workers.
    private const int MostUnpackedHere = 1920 * 1088;

    private FramePool frames = new(Spares);
    private long? lastNumber;
    private Frame? previous;
    private bool ended;

    /// <summary>Frames below this are stored already; they only give the analyser its past.</summary>
    public required long ResumeAt { get; init; }

    /// <summary>Returns when the node closes its side. A full <paramref name="loop"/> holds the node back.</summary>
    public async Task RunAsync(ChannelWriter<Arrival> loop, CancellationToken cancel)
    {
        while (await sender.Link.ReadAsync(cancel) is { Message: { } message } upload)
        {
            using var held = upload;
            if (message.Hello is not null || (ended && message.Frame is not null))
            {
                throw MessageRules.Invalid(ended ? "the stream went on after the end of its run" : "a stream has only one hello");
            }

            if (message.Frame is { } frame)
            {
                await ReceiveAsync(frame, upload.Picture, loop);
                continue;
            }

            if (message.Heartbeat is { } heartbeat)
            {
                sender.Clock.ObserveHeartbeat(heartbeat.ClockUtcUs);
                if (heartbeat.Resting && previous is not null)
                {
                    // Of hundreds of channels in a round robin, only those whose turn it is may hold pictures.
                    Dispose();
                    previous = null;
                    frames = new FramePool(Spares);
                    await analyzer.RestAsync();
                }
            }

            ended |= message.End is not null;
            await loop.WriteAsync(new Arrival(Message: message), cancel);
        }
    }

    public void Dispose()
    {
        previous?.Dispose();
        frames.Dispose();
    }

    private async Task ReceiveAsync(CapturedFrame message, ReadOnlyMemory<byte> picture, ChannelWriter<Arrival> loop)
    {
        if (message.Number <= lastNumber)
        {
            throw MessageRules.Invalid($"frame {message.Number} came after frame {lastNumber}");
        }

        var (frame, isSelfContained) = await UnpackAsync(message, picture);
        previous?.Dispose();
        previous = frame;
        lastNumber = frame.Number;
        if (frame.Number < analyzer.Memory?.Frame)
        {
            return;
        }

        analyzer.Profile = profiles.For(sender.Hello.Channel);

        // A node that resumes goes back to a self-contained frame, so the next server will see the saved frame again.
        var result = analyzer.AnalyzeAsync(frame, saveMemory: isSelfContained || frame.Number % Segment.Length == 0);
        if (frame.Number < ResumeAt)
        {
            await ((Task)result).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return;
        }

        // Not cancelled: the loop takes all that arrives, and frees the picture.
        var arrived = new ArrivedFrame(frame.Retain(), result, message.CaptureUtcUs, message.FollowsRest, picture.Length);
        await loop.WriteAsync(new Arrival(arrived), CancellationToken.None);
    }

    private async Task<(Frame Frame, bool IsSelfContained)> UnpackAsync(CapturedFrame message, ReadOnlyMemory<byte> picture)
    {
        Frame? frame = null;
        try
        {
            var packed = PackedFrame.Parse(picture);
            if (packed.Format != Wire.ToFormat(message.Format))
            {
                throw new CorruptFrameException(
                    $"its picture is {packed.Format}, and its message says {Wire.ToFormat(message.Format)}");
            }

            var target = frames.Rent(packed.Format);
            frame = target;
            if (packed.Format.Width * packed.Format.Height <= MostUnpackedHere)
            {
                // The bytes are in this core's cache. A second wait for a worker would also halve the channel's share of a
                // busy server.
                packed.Unpack(target, previous);
            }
            else
            {
                await pool.RunAsync(packed.Stripes, stripe => packed.UnpackStripe(stripe, target, previous));
            }

            Wire.Describe(frame, message);
            return (frame, !packed.NeedsPrevious);
        }
        catch (CorruptFrameException error)
        {
            frame?.Dispose();
            throw new RpcException(new Status(StatusCode.DataLoss, $"frame {message.Number} is corrupt: {error.Message}"));
        }
    }
}
