using FFmpeg.AutoGen;
using Framewatch.Frames;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>The streams to decode, by index: a picture, and one sound of the same programme.</summary>
internal sealed unsafe record TrackChoice(int? Program, int Video, int? Sound)
{
    private const int Extra = ffmpeg.AV_DISPOSITION_VISUAL_IMPAIRED | ffmpeg.AV_DISPOSITION_HEARING_IMPAIRED
        | ffmpeg.AV_DISPOSITION_COMMENT | ffmpeg.AV_DISPOSITION_DESCRIPTIONS | ffmpeg.AV_DISPOSITION_DEPENDENT;

    /// <summary>The right channel, where a studio's file has a track for each channel.</summary>
    public int? RightSound { get; private init; }

    private static FieldOffsets Fields => FFmpegLibrary.Fields;

    public static TrackChoice Make(Demuxer demuxer, MediaInput input, bool requireSoundTrack)
    {
        var wanted = input.Program;
        var programmes = Programmes(demuxer, wanted);
        var videos = new List<(Programme Programme, int Index)>();
        foreach (var programme in programmes)
        {
            foreach (var index in programme.Streams)
            {
                if (Is(demuxer, index, AVMediaType.AVMEDIA_TYPE_VIDEO)
                    && !Fields.HasDisposition(demuxer.Stream(index), ffmpeg.AV_DISPOSITION_ATTACHED_PIC))
                {
                    videos.Add((programme, index));
                }
            }
        }

        // A stream whose size is still unknown may only be waiting for its first key frame.
        var clear = videos.FindAll(video => !IsScrambled(demuxer, video.Index));
        var sized = clear.FindIndex(video => SizeOf(demuxer, video.Index).Width > 0);
        var scrambled = videos.Exists(video => demuxer.PacketsOf(video.Index) is var (open, closed, _) && closed > open)
            || (videos.Count == 0 && IsMostlyScrambled(demuxer));
        if (sized < 0 && scrambled)
        {
            throw MediaException.Scrambled();
        }

        if (clear.Count == 0)
        {
            throw new MediaException(wanted is null ? "there is no video in it" : $"programme {wanted} has no video");
        }

        var (chosen, video) = clear[Math.Max(0, sized)];
        if (input.Variant is { } variant)
        {
            (chosen, video) = clear.FindIndex(video => SizeOf(demuxer, video.Index) == variant) is >= 0 and var found
                ? clear[found]
                : throw MediaException.NoVariant(variant, clear.Select(video => SizeOf(demuxer, video.Index)));
        }
        else if (demuxer.IsSegmented)
        {
            (chosen, video) = clear.MaxBy(video => SizeOf(demuxer, video.Index).Height);
        }

        if (SizeOf(demuxer, video) is ( > 0, > 0) size && new PictureFormat(size.Width, size.Height).Problem() is { } problem)
        {
            throw new MediaException(problem);
        }

        var sound = input.Sound is null ? ChooseSound(demuxer, chosen.Streams, input.SoundTrack, requireSoundTrack) : null;
        return new TrackChoice(chosen.Number, video, sound) { RightSound = sound is { } left ? PartnerOf(demuxer, left) : null };
    }

    public static int? MainSound(Demuxer demuxer) => ChooseSound(demuxer, AllStreams(demuxer), null, requireSoundTrack: false);

    /// <summary>Spares the demuxer the streams that nobody decodes.</summary>
    public void IgnoreOthers(Demuxer demuxer)
    {
        foreach (var index in AllStreams(demuxer))
        {
            if (index != Video && index != Sound && index != RightSound)
            {
                Fields.Ignore(demuxer.Stream(index));
            }
        }
    }

    /// <summary>
    /// The choice after a packet of this stream has come. FFmpeg keeps a stream that moves to another PID the same, but
    /// makes a new one if the PMT moves too.
    /// </summary>
    public TrackChoice Following(Demuxer demuxer, int index)
    {
        if (index == Video || index == Sound || Program is null || demuxer.Transport?.Programme(Program) is not { } programme)
        {
            return this;
        }

        return Replaces(Video, PidKind.Video) ? this with { Video = index }
            : Sound is { } sound && Replaces(sound, PidKind.Audio) ? this with { Sound = index }
            : this;

        bool Replaces(int old, PidKind kind) =>
            programme.Pids.All(pid => pid.Pid != Fields.IdOf(demuxer.Stream(old)) || pid.Kind != kind)
            && programme.Pids.Any(pid => pid.Kind == kind && pid.Pid == Fields.IdOf(demuxer.Stream(index)))
            && (kind == PidKind.Video || index == SuccessorOf(old))
            && Fields.ParametersOf(demuxer.Stream(index))->codec_id == Fields.ParametersOf(demuxer.Stream(old))->codec_id;

        // Of several new sound tracks, the one in the same language goes on.
        int? SuccessorOf(int old)
        {
            var listed = Array.FindAll(
                AllStreams(demuxer), other => programme.Pids.Any(pid => pid.Pid == Fields.IdOf(demuxer.Stream(other))));
            return ChooseSound(demuxer, listed, LabelOf(demuxer, old).Language, requireSoundTrack: false);
        }
    }

    private static int? ChooseSound(Demuxer demuxer, int[] streams, string? wanted, bool requireSoundTrack)
    {
        var sounds = Array.FindAll(streams, index => Is(demuxer, index, AVMediaType.AVMEDIA_TYPE_AUDIO)
            && (wanted is not null || (!IsScrambled(demuxer, index) && HasDecoder(demuxer, index))));
        var labels = Array.ConvertAll(sounds, index => LabelOf(demuxer, index));
        wanted = requireSoundTrack || SoundLabel.Fitting(labels, wanted).Any() ? wanted : null;
        return SoundLabel.Choose(labels, wanted) is { } place ? sounds[place] : null;
    }

    private static bool HasDecoder(Demuxer demuxer, int index) =>
        ffmpeg.avcodec_find_decoder(Fields.ParametersOf(demuxer.Stream(index))->codec_id) != null;

    private static SoundLabel LabelOf(Demuxer demuxer, int index) => new(
        Fields.TagOf(demuxer.Stream(index), "language"),
        Fields.HasDisposition(demuxer.Stream(index), ffmpeg.AV_DISPOSITION_DEFAULT),
        Fields.HasDisposition(demuxer.Stream(index), Extra));

    /// <summary>The next track, if both are uncompressed mono of one language in an MXF or QuickTime file.</summary>
    private static int? PartnerOf(Demuxer demuxer, int left)
    {
        var right = left + 1;
        return demuxer.FormatName.Split(',')[0] is "mxf" or "mov" && right < demuxer.Context->nb_streams
            && IsMonoPcm(left) && IsMonoPcm(right)
            && LabelOf(demuxer, left) with { IsDefault = false } == LabelOf(demuxer, right) with { IsDefault = false }
            ? right
            : null;

        bool IsMonoPcm(int index)
        {
            var parameters = Fields.ParametersOf(demuxer.Stream(index));
            return ffmpeg.avcodec_get_name(parameters->codec_id).StartsWith("pcm_", StringComparison.Ordinal)
                && Codec.ChannelsOf(parameters) == 1;
        }
    }

    private static List<Programme> Programmes(Demuxer demuxer, int? wanted)
    {
        var all = new List<Programme>();
        for (var index = 0; index < Fields.ProgramCountOf(demuxer.Context); index++)
        {
            var program = Fields.ProgramOf(demuxer.Context, index);
            all.Add(new Programme(program->id, new Span<int>(program->stream_index, (int)program->nb_stream_indexes).ToArray()));
        }

        if (wanted is null)
        {
            // Streams that no table lists come last.
            return [.. all, new Programme(null, AllStreams(demuxer))];
        }

        var present = all.FindAll(programme => programme.Streams.Length > 0);
        return present.Find(programme => programme.Number == wanted) is { } found
            ? [found]
            : throw MediaException.NoProgramme(wanted.Value, present.Select(programme => programme.Number!.Value));
    }

    private static int[] AllStreams(Demuxer demuxer) => [.. Enumerable.Range(0, (int)demuxer.Context->nb_streams)];

    private static bool Is(Demuxer demuxer, int index, AVMediaType type) =>
        Fields.ParametersOf(demuxer.Stream(index))->codec_type == type;

    private static (int Width, int Height) SizeOf(Demuxer demuxer, int index) =>
        Codec.SizeOf(Fields.ParametersOf(demuxer.Stream(index)));

    /// <summary>A bit error can mark a few packets, and a descrambler takes a while to start.</summary>
    private static bool IsScrambled(Demuxer demuxer, int index) =>
        demuxer.PacketsOf(index) is var (clear, scrambled, _) && scrambled > 4 * clear;

    private static bool IsMostlyScrambled(Demuxer demuxer) =>
        demuxer.Transport?.Counts() is { } counts && 2 * counts.ScrambledPackets > counts.Packets;

    private sealed record Programme(int? Number, int[] Streams);
}
