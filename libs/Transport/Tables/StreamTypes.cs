namespace Framewatch.Transport;

/// <summary>What a PMT's entry carries, by ISO/IEC 13818-1 and the descriptors of DVB, ATSC and Blu-ray.</summary>
internal static class StreamTypes
{
    public static (PidKind Kind, string Content) Describe(int type, ReadOnlySpan<byte> descriptors, bool isBluRay) => type switch
    {
        0x01 => (PidKind.Video, "mpeg1video"),
        0x02 => (PidKind.Video, "mpeg2video"),
        0x10 => (PidKind.Video, "mpeg4"),
        0x1B => (PidKind.Video, "h264"),
        0x24 => (PidKind.Video, "hevc"),
        0x33 => (PidKind.Video, "vvc"),
        0x42 => (PidKind.Video, "cavs"),
        0xEA => (PidKind.Video, "vc1"),
        0x80 when !isBluRay => (PidKind.Video, "mpeg2video"),
        0x03 or 0x04 => (PidKind.Audio, "mp2"),
        0x0F => (PidKind.Audio, "aac"),
        0x11 => (PidKind.Audio, "aac_latm"),
        0x81 => (PidKind.Audio, "ac3"),
        0x87 => (PidKind.Audio, "eac3"),
        0x80 => (PidKind.Audio, "pcm_bluray"),
        0x82 or 0x85 or 0x86 when isBluRay => (PidKind.Audio, "dts"),
        0x86 => (PidKind.Other, "scte_35"),
        0x06 when Has(descriptors, 0x7A) => (PidKind.Audio, "eac3"),
        0x06 when Has(descriptors, 0x6A) => (PidKind.Audio, "ac3"),
        0x06 when Has(descriptors, 0x7B) => (PidKind.Audio, "dts"),
        0x06 when Has(descriptors, 0x59) => (PidKind.Other, "dvb_subtitle"),
        0x06 when Has(descriptors, 0x56) => (PidKind.Other, "dvb_teletext"),
        _ => (PidKind.Other, $"type 0x{type:X2}"),
    };

    /// <summary>
    /// TR 101 290, 1.6, leaves out sound whose ISO 639 descriptor has a type above 0. DVB's supplementary audio descriptor
    /// says the same by an editorial class above 0.
    /// </summary>
    public static bool IsExtraSound(ReadOnlySpan<byte> descriptors) =>
        Find(descriptors, 0x0A) is [_, _, _, > 0, ..]
        || (Find(descriptors, 0x7F) is [0x06, var flags, ..] && (flags & 0x7C) != 0);

    /// <summary>The body of the first descriptor with this tag; empty if there is none.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> descriptors, int tag) =>
        From(descriptors, tag) is [_, var length, .. var rest] ? rest[..Math.Min(length, rest.Length)] : default;

    private static bool Has(ReadOnlySpan<byte> descriptors, int tag) => From(descriptors, tag).Length >= 2;

    private static ReadOnlySpan<byte> From(ReadOnlySpan<byte> descriptors, int tag)
    {
        while (descriptors.Length >= 2 && descriptors[0] != tag)
        {
            descriptors = descriptors[Math.Min(descriptors.Length, 2 + descriptors[1])..];
        }

        return descriptors;
    }
}
