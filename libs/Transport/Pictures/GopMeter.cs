namespace Framewatch.Transport;

/// <summary>
/// Measures a video PID's groups of pictures from the headers alone, so that it works where nothing is decoded.
/// </summary>
internal sealed class GopMeter
{
    /// <summary>Enough of a header to hold the picture's type.</summary>
    private const int HeaderBytes = 8;

    private const int GroupsRemembered = 100;

    private readonly PictureTypes types;
    private readonly byte[] head = new byte[TransportPacket.Size + 2 * HeaderBytes];
    private readonly (double Pictures, double Packets)[] group = new (double, double)[3];
    private readonly (double Pictures, double Packets)[] mean = new (double, double)[3];
    private bool inPicture;
    private int filled;
    private int searched;
    private int groups;
    private long packets;
    private PictureType? type;

    private GopMeter(PictureTypes types) => this.types = types;

    public GopShape? Shape => groups == 0 ? null : new GopShape(
        mean.Sum(kind => kind.Pictures),
        mean.Sum(kind => kind.Pictures) / (mean[(int)PictureType.I].Pictures + mean[(int)PictureType.P].Pictures),
        PacketsOf(PictureType.I), PacketsOf(PictureType.P), PacketsOf(PictureType.B));

    /// <summary>Null for a codec whose headers it cannot read.</summary>
    public static GopMeter? For(string codec) =>
        codec is "mpeg1video" or "mpeg2video" or "h264" or "hevc" ? new GopMeter(new PictureTypes(codec)) : null;

    public void Add(TransportPacket packet)
    {
        if (packet.StartsUnit)
        {
            EndPicture();
            inPicture = true;
            filled = 0;

            // The search starts after the PES header: nine bytes, of which the last is the length of the rest.
            searched = packet.Payload.Length > 8 ? 9 + packet.Payload[8] : 0;
        }

        packets += packet.HasPayload ? 1 : 0;
        if (type is null && inPicture)
        {
            // Parameter sets and SEI messages can come before the first slice for any length, so only the unsearched end is kept.
            var done = Math.Min(searched, filled);
            head.AsSpan(done..filled).CopyTo(head);
            packet.Payload.CopyTo(head.AsSpan(filled - done));
            filled = filled - done + packet.Payload.Length;
            searched = searched - done;
            Search(filled - HeaderBytes);
        }
    }

    private double PacketsOf(PictureType kind) =>
        mean[(int)kind] is { Pictures: > 0 } sum ? sum.Packets / sum.Pictures : 0;

    /// <summary>Reads the headers whose start codes end before <paramref name="end"/>.</summary>
    private void Search(int end)
    {
        while (type is null && searched < end)
        {
            var found = head.AsSpan(searched..end).IndexOf((ReadOnlySpan<byte>)[0, 0, 1]);
            if (found < 0)
            {
                searched = Math.Max(searched, end - 2);
                return;
            }

            searched += found + 3;
            type = types.Read(head.AsSpan(searched..filled));
        }
    }

    private void EndPicture()
    {
        Search(filled);
        var begun = group[(int)PictureType.I].Pictures > 0;
        if (type == PictureType.I && begun)
        {
            groups = Math.Min(groups + 1, GroupsRemembered);
            for (var kind = 0; kind < mean.Length; kind++)
            {
                mean[kind].Pictures += (group[kind].Pictures - mean[kind].Pictures) / groups;
                mean[kind].Packets += (group[kind].Packets - mean[kind].Packets) / groups;
                group[kind] = default;
            }
        }

        if (type is { } known && (begun || known == PictureType.I))
        {
            group[(int)known].Pictures++;
            group[(int)known].Packets += packets;
        }

        type = null;
        packets = 0;
    }
}
