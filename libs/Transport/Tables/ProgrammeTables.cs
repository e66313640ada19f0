using System.Buffers.Binary;

namespace Framewatch.Transport;

/// <summary>Follows the PAT, the PMTs, the CAT and the SDT, and keeps the checks that rest on them.</summary>
internal sealed class ProgrammeTables
{
    public const int PatPid = 0;
    private const int CatPid = 1;
    private const int SdtPid = 0x11;
    private const int FirstFreePid = 0x10;
    private const int MaxProgrammes = 256;
    private const int MaxStreams = 64;
    private const long MaxTableInterval = 500 * StreamClock.Millisecond;
    private const long MaxPidInterval = 5000 * StreamClock.Millisecond;

    /// <summary>The standard sets no rate for the CAT, so it gets as long as a PID does.</summary>
    private const long MaxCatWait = MaxPidInterval;

    private readonly PidTable pids;
    private readonly Dictionary<int, (string? Name, string? Provider)> names = [];
    private readonly uint?[] patCrcs = new uint?[256];
    private Deadline patDue;
    private Deadline catDue;
    private bool hasCat;
    private long scrambledPackets;

    public ProgrammeTables(PidTable pids)
    {
        this.pids = pids;
        foreach (var (pid, name) in (ReadOnlySpan<(int, string)>)
            [(PatPid, "PAT"), (CatPid, "CAT"), (0x10, "NIT"), (SdtPid, "SDT"), (0x12, "EIT"), (0x14, "TDT")])
        {
            Listen(pids[pid], name);
        }
    }

    public Dictionary<int, Programme> Programmes { get; } = [];

    public (string? Name, string? Provider) NameOf(int number) => names.GetValueOrDefault(number);

    public void NoteScrambled(PidState pid)
    {
        scrambledPackets++;
        if (pid.Pid == PatPid || pid.Content == "PMT")
        {
            pids.Raise(pid.Pid == PatPid ? Tally.PatErrors : Tally.PmtErrors, pid);
        }
    }

    public void Restart()
    {
        patDue.Meet();
        foreach (var programme in Programmes.Values)
        {
            programme.MapDue.Meet();
        }
    }

    /// <summary>Checks 1.3, 1.5, 1.6 and 2.6. In segments, tables come once in each and need not repeat.</summary>
    public void CheckAbsences(long now, bool isSegmented)
    {
        RaiseIf(!isSegmented && patDue.IsMissed(now, MaxTableInterval), Tally.PatErrors, null);
        if (catDue.IsMissed(now, MaxCatWait))
        {
            // A bit error can mark a few packets as scrambled.
            RaiseIf(!hasCat && scrambledPackets > 100, Tally.CatErrors, null);
            scrambledPackets = 0;
        }

        foreach (var programme in Programmes.Values)
        {
            RaiseIf(!isSegmented && programme.MapDue.IsMissed(now, MaxTableInterval), Tally.PmtErrors, programme.Pids[0]);
            foreach (var pid in programme.Pids)
            {
                var isSteady = pid.Kind is PidKind.Video or PidKind.Audio && !pid.MayPause;
                RaiseIf(isSteady && pid.Presence.IsMissed(now, MaxPidInterval), Tally.PidErrors, pid);
            }
        }
    }

    /// <summary>The low bits of a big-endian 16-bit word. The standard fills the high ones with reserved bits.</summary>
    private static int Word(ReadOnlySpan<byte> bytes, int bits) => BinaryPrimitives.ReadUInt16BigEndian(bytes) & (1 << bits) - 1;

    /// <summary>Cuts off a loop of descriptors with its length field, however long that claims to be.</summary>
    private static ReadOnlySpan<byte> TakeDescriptors(ref ReadOnlySpan<byte> bytes)
    {
        var end = Math.Min(bytes.Length, 2 + Word(bytes, 12));
        var descriptors = bytes[2..end];
        bytes = bytes[end..];
        return descriptors;
    }

    private void RaiseIf(bool failed, Tally error, PidState? pid)
    {
        if (failed)
        {
            pids.Raise(error, pid);
        }
    }

    private void Listen(PidState pid, string table)
    {
        pid.Kind = PidKind.Table;
        pid.Content = table;
        pid.Gop = null;
        pid.Sections ??= new SectionReader(section => Read(pid, section));
    }

    private void Read(PidState pid, ReadOnlySpan<byte> section)
    {
        // Of the short sections, only the time offset table has a checksum. The stuffing table never has one.
        var (table, isLong) = (section[0], section[1] >= 0x80 && section[0] != 0x72);
        if ((isLong || table == 0x73) && SectionReader.Crc(section) != 0)
        {
            pids.Raise(Tally.CrcErrors, pid);
            return;
        }

        RaiseIf(pid.Pid == PatPid && table != 0, Tally.PatErrors, null);
        RaiseIf(pid.Pid == CatPid && table != 1, Tally.CatErrors, null);

        // The lowest bit of byte 5 is clear for a table that does not apply yet.
        if (!isLong || section.Length < 12 || (section[5] & 1) == 0)
        {
            return;
        }

        var crc = BinaryPrimitives.ReadUInt32BigEndian(section[^4..]);
        var body = section[8..^4];
        hasCat |= (pid.Pid, table) is (CatPid, 1);
        if ((pid.Pid, table) is (PatPid, 0))
        {
            patDue.Meet();
            ReadPat(body, crc, section[6], lastSection: section[7]);
        }
        else if ((pid.Pid, table) is (SdtPid, 0x42) && body.Length >= 3)
        {
            ReadSdt(body[3..]);
        }
        else if (table == 2 && Programmes.TryGetValue(Word(section[3..], 16), out var programme) && programme.Pids[0] == pid)
        {
            programme.MapDue.Meet();
            ReadPmt(programme, body, crc);
        }
    }

    private void ReadPat(ReadOnlySpan<byte> body, uint crc, int section, int lastSection)
    {
        if (patCrcs[section] == crc)
        {
            return;
        }

        patCrcs.AsSpan(lastSection + 1).Clear();
        patCrcs[section] = crc;
        var gone = Programmes.Values.Where(known => known.Section == section || known.Section > lastSection).ToHashSet();

        // A section lists fewer than 1024 programmes, so these places order them across all sections.
        for (var place = section << 10; body.Length >= 4; body = body[4..], place++)
        {
            var (number, pid) = (Word(body, 16), Word(body[2..], 13));
            if (number == 0 || pid is < FirstFreePid or TransportPacket.NullPid
                || (!Programmes.TryGetValue(number, out var programme) && Programmes.Count - gone.Count >= MaxProgrammes))
            {
                continue;
            }

            Listen(pids[pid], "PMT");
            programme ??= new Programme(number, pids[pid]);
            Programmes[number] = programme;
            programme.MoveTo([pids[pid], .. programme.Pids.Skip(1)]);
            programme.Place = place;
            programme.Section = section;
            gone.Remove(programme);
        }

        foreach (var programme in gone)
        {
            Programmes.Remove(programme.Number);
        }
    }

    private void ReadPmt(Programme programme, ReadOnlySpan<byte> body, uint crc)
    {
        if (programme.MapCrc == crc || body.Length < 4)
        {
            return;
        }

        List<PidState> listed = [programme.Pids[0]];
        var clockPid = Word(body, 13);
        body = body[2..];
        var isBluRay = TakeDescriptors(ref body).IndexOf("HDMV"u8) >= 0;
        while (body.Length >= 5 && listed.Count <= MaxStreams)
        {
            var (type, number) = (body[0], Word(body[1..], 13));
            body = body[3..];
            var descriptors = TakeDescriptors(ref body);
            var (kind, content) = StreamTypes.Describe(type, descriptors, isBluRay);
            if (number is >= FirstFreePid and not TransportPacket.NullPid && pids[number] is var pid && pid != listed[0])
            {
                if (!programme.Pids.Contains(pid))
                {
                    pid.Presence = default;
                    pid.LastPts = null;
                }

                pid.Gop = pid.Content == content ? pid.Gop : GopMeter.For(content);
                pid.Sections = null;
                pid.Kind = kind;
                pid.Content = content;
                pid.MayPause = kind == PidKind.Audio && StreamTypes.IsExtraSound(descriptors);
                listed.Add(pid);
            }
        }

        programme.MoveTo(clockPid is < FirstFreePid or TransportPacket.NullPid ? listed : [.. listed, pids[clockPid]]);
        programme.MapCrc = crc;
    }

    private void ReadSdt(ReadOnlySpan<byte> body)
    {
        while (body.Length >= 5)
        {
            var number = Word(body, 16);
            body = body[3..];
            if (names.Count >= 4 * MaxProgrammes)
            {
                names.Clear();
            }

            // EN 300 468, 6.2.33: the service's type, then its provider and its name, each after its length.
            if (StreamTypes.Find(TakeDescriptors(ref body), 0x48) is [_, var providerLength, .. var rest]
                && rest.Length > providerLength && rest[providerLength..] is [var nameLength, .. var name])
            {
                names[number] = (DvbText.Read(name[..Math.Min(nameLength, name.Length)]), DvbText.Read(rest[..providerLength]));
            }
        }
    }
}
