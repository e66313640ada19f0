using Framewatch.Frames;

namespace Framewatch.Analysis;

/// <summary>Black and frozen pictures, from a sample of the luma plane.</summary>
internal sealed class LumaDetector : Detector
{
    private static readonly AlarmRule AtOnce = new(1, 2) { YellowHold = TimeSpan.Zero, RedHold = TimeSpan.Zero };

    public static DetectorInfo Info { get; } = new(
        [
            .. "plm cogacr packet_loss block_loss slicing blocking blur ringing noise flicker exposure contrast freeze black test_pattern repeated si ti interlacing letterbox pillarbox"
                .Split(' ').Select(name => new Metric(name, name, "", name, 0, 1)),
        ],
        [
            new("black", "Black", Origin.Transmission, new(0.95, 0.95)),
            new("freeze", "Freeze", Origin.Transmission, new(0.1, 0.1)) { CountsSeconds = true, ExplainedBy = ["black"] },
            new("packet_loss", "Packet loss", Origin.Transmission, AtOnce) { Cause = "damage" },
            new("blur", "Blur", Origin.Processing, new(1, 2)),
            new("contrast", "Low contrast", Origin.Capturing, new(10, 5)) { Direction = Direction.Below },
            new("exposure", "Exposure", Origin.Capturing, new(175, 195) { YellowBelow = 50, RedBelow = 40 }) { Direction = Direction.Outside },
        ],
        _ => new LumaDetector());

    private int lastHash;
    private TimeSpan still;

    public override void Measure(Frame frame, Profile profile, FrameResult result)
    {
        var hash = new HashCode();
        var (dark, count) = (0, 0);
        for (var y = 0; y < frame.Format.Height; y += 8)
        {
            var row = frame[0].Row(y);
            hash.AddBytes(row);
            dark += row.Count((byte)16);
            count += row.Length;
        }

        var sum = hash.ToHashCode();
        still = sum == lastHash ? still + frame.Duration : TimeSpan.Zero;
        lastHash = sum;
        result["black"] = (double)dark / count;
        result["freeze"] = still.TotalSeconds;
    }
}
