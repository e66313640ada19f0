using Framewatch.Media;
using Framewatch.Transport;

namespace Framewatch.Cli;

internal enum DemoFault
{
    None,
    PacketLoss,
    Freeze,
    Blur,
}

/// <summary>A generated clip that is played in a loop, and breaks for a few seconds of each round.</summary>
/// <param name="Name">The channel's name.</param>
/// <param name="Paint">Paints its landscape.</param>
/// <param name="Fault">How it breaks.</param>
/// <param name="BreaksAt">The second of the clip at which it does.</param>
internal sealed record DemoChannel(string Name, Func<Scene> Paint, DemoFault Fault = DemoFault.None, int BreaksAt = 0)
{
    private const int FaultSeconds = 5;
    private const int PacketBytes = 188;

    /// <summary>No camera draws an edge within one pixel, as the painter does.</summary>
    private const string Lens = "convolution=0m='0 1 0 1 6 1 0 1 0':0rdiv=0.1";

    /// <summary>Those that break come first, since they are made in this order.</summary>
    public static IReadOnlyList<DemoChannel> All { get; } =
    [
        new("Valley", Scenes.Valley, DemoFault.PacketLoss, BreaksAt: 2),
        new("Fjord", Scenes.Fjord, DemoFault.Freeze, BreaksAt: 3),
        new("Canyon", Scenes.Canyon, DemoFault.Blur, BreaksAt: 5),
        new("Alps", Scenes.Alps),
        new("Autumn", Scenes.Autumn),
        new("Arctic", Scenes.Arctic),
    ];

    /// <summary>The clip, as an MPEG transport stream.</summary>
    public byte[] Make(CancellationToken cancellation)
    {
        var scene = Paint();
        var (first, end) = (BreaksAt * Scene.Rate, (BreaksAt + FaultSeconds) * Scene.Rate);
        var filter = Fault == DemoFault.Blur ? Defocus(first, end) : Lens;
        var wind = $"anoisesrc=c=brown:a=0.4:r=48000:seed={Name.Sum(letter => letter)},tremolo=f=0.{Name.Length}:d=0.8";
        var clip = ClipEncoder.Encode(
            new ClipRecipe(Scene.Width, Scene.Height, Scene.Rate, Scene.Frames, filter, wind),
            (frame, picture) => scene.Draw(Fault == DemoFault.Freeze && frame > first && frame < end ? first : frame, picture),
            cancellation);
        return Fault == DemoFault.PacketLoss ? LosePackets(clip, first, end) : clip;
    }

    /// <summary>The focus comes back in steps of a few frames, as a lens's would.</summary>
    private static string Defocus(int first, int end)
    {
        (double Sigma, int From)[] steps = [(4, first), (2.5, end), (1.6, end + 4), (1, end + 8), (0.6, end + 12), (0, end + 16)];
        var blurs = steps.Zip(steps[1..], (step, next) => $"gblur={step.Sigma}:enable='between(n,{step.From},{next.From - 1})'");
        return string.Join(',', [Lens, .. blurs]);
    }

    /// <summary>The bit rate is steady enough for a share of the bytes to be that share of the frames.</summary>
    private static byte[] LosePackets(byte[] clip, int firstFrame, int endFrame)
    {
        var (start, end) = (Offset(firstFrame), Offset(endFrame));
        using var stretch = new MemoryStream(clip[start..end]);
        using var damaged = new MemoryStream();
        PacketLoss.GilbertElliott(rate: 0.06, meanBurst: 1.5, seed: 1, packetsPerDatagram: 7).Apply(stretch, () => damaged);
        return [.. clip[..start], .. damaged.ToArray(), .. clip[end..]];

        int Offset(int frame) => clip.Length / PacketBytes * frame / Scene.Frames * PacketBytes;
    }
}
