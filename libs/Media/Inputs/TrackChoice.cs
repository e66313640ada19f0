using FFmpeg.AutoGen;
using Framewatch.Frames;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>The streams to decode, by index: a picture, and the first sound of the same programme.</summary>
internal sealed unsafe record TrackChoice(int? Program, int Video, int? Sound)
{
    private static FieldOffsets Fields => FFmpegLibrary.Fields;

    public static TrackChoice Make(Demuxer demuxer, int? wanted)
    {
        var programmes = Programmes(demuxer, wanted);
        var videos = new List<(Programme Programme, int Index)>();
        foreach (var programme in programmes)
        {
            foreach (var index in programme.Streams)
            {
                if (Is(demuxer, index, AVMediaType.AVMEDIA_TYPE_VIDEO) && !Fields.IsCoverArt(demuxer.Stream(index)))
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
        if (SizeOf(demuxer, video) is ( > 0, > 0) size && new PictureFormat(size.Width, size.Height).Problem() is { } problem)
        {
            throw new MediaException(problem);
        }

        return new TrackChoice(chosen.Number, video, FirstSound(demuxer, chosen.Streams));
    }

    public static int? FirstSound(Demuxer demuxer) => FirstSound(demuxer, AllStreams(demuxer));

    /// <summary>Spares the demuxer the streams that nobody decodes.</summary>
    public void IgnoreOthers(Demuxer demuxer)
    {
        foreach (var index in AllStreams(demuxer))
        {
            if (index != Video && index != Sound)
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
            programme.Pids.FirstOrDefault(pid => pid.Kind == kind)?.Pid == Fields.IdOf(demuxer.Stream(index))
            && Fields.ParametersOf(demuxer.Stream(index))->codec_id == Fields.ParametersOf(demuxer.Stream(old))->codec_id;
    }

    private static int? FirstSound(Demuxer demuxer, int[] streams)
    {
        foreach (var index in streams)
        {
            if (Is(demuxer, index, AVMediaType.AVMEDIA_TYPE_AUDIO) && !IsScrambled(demuxer, index)
                && ffmpeg.avcodec_find_decoder(Fields.ParametersOf(demuxer.Stream(index))->codec_id) != null)
            {
                return index;
            }
        }

        return null;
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
