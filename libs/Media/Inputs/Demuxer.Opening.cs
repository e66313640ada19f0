using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Finds what an input is, and opens its container.</summary>
internal sealed unsafe partial class Demuxer
{
    /// <summary>What a segment may hold. Other demuxers might open further files.</summary>
    private const string SegmentFormats = "mpegts,mov,aac,mp3,ac3,eac3";

    private const int BytesWithoutTables = 16 << 10;

    private static Demuxer Opened(Demuxer demuxer, Action<Demuxer> open)
    {
        try
        {
            open(demuxer);
            return demuxer;
        }
        catch
        {
            demuxer.Hls?.Pictures.EndPart();
            demuxer.Dispose();
            throw;
        }
    }

    private void Open(InputPlan plan)
    {
        var format = FindFormat(plan);
        using var options = plan.Options(input);
        IsSegmented = input.IsHttp && Path.GetExtension(plan.Url.Split('?')[0]).ToLowerInvariant() is ".m3u8" or ".mpd";

        // RTSP may spend one timeout on finding that UDP does not get through.
        RestartStallTimer(timeouts: input.IsRtsp ? 3 : 2);
        FFmpegLog.Listen();
        var url = plan.Url;
        if (Multiplex.Carries(input))
        {
            Tuning = new Tuning(input, watchdog);
            bytes = new ByteSource(Tuning);
            Require(Tuning.FindProgramme() ? 0 : ffmpeg.AVERROR_EXIT);
        }
        else if (plan.IsByteStream)
        {
            var feed = IByteFeed.Open(plan, options, watchdog, out var error);
            Require(error);
            options.Set(InputPlan.Whitelist, InputPlan.ProtocolsFor(input));
            if (feed is ProtocolFeed protocol && plan.Format is null && (input.IsHttp || input.Kind == InputKind.File))
            {
                direct = protocol;
                url = protocol.Property("location") ?? url;
                if (!Recognise(plan, url, options, ref format))
                {
                    return;
                }
            }
            else
            {
                bytes = new ByteSource(feed!);
            }

            if (input.Kind == InputKind.File)
            {
                RefuseEmpty(plan);
            }
        }

        OpenContainer(url, format, options);
        IsLive = input.Scheme != "lavfi" && (bytes is not null ? bytes.Length <= 0
            : input.Kind == InputKind.Device || IsTimedByArrival || Duration is null);
    }

    /// <summary>
    /// Finds the format from the first bytes, since an address need not tell it. False for HLS, whose first part is then open.
    /// </summary>
    private bool Recognise(InputPlan plan, string url, OptionSet options, ref AVInputFormat* format)
    {
        var feed = direct!;
        var result = input.IsHttp ? feed.Recognise(url, out format) : 0;
        if ((feed.CanSeek || input.IsHttp) && feed.IsPlaylist())
        {
            IsSegmented = true;
            RestartStallTimer(timeouts: 2);

            // An option that the protocol has not taken is meant for FFmpeg's own reader.
            var isOurs = input.Options.Keys.All(name => name == InputPlan.Whitelist || !options.Has(name));
            Hls = isOurs ? HlsStream.Open(input, feed, url, cancellation) : null;
            if (Hls is { Pictures: var pictures })
            {
                OpenFirstPart(pictures);
                return false;
            }

            if (isOurs)
            {
                using var again = plan.Options(input);
                direct = null;
                feed.Dispose();
                direct = ProtocolFeed.Open(plan.Url, again, watchdog, out var error);
                Require(error);
            }

            format = ffmpeg.av_find_input_format("hls");
            result = 0;
        }

        Require(result);
        var name = format == null ? "" : FFmpegLibrary.Text(format->name);
        IsSegmented = name is "hls" or "dash";
        RestartStallTimer(timeouts: 2);

        // Other demuxers get the protocol itself, from which they take headers and cookies for what they open.
        if (name == "mpegts" || !input.IsHttp)
        {
            bytes = new ByteSource(direct!);
            direct = null;
        }

        return true;
    }

    private void OpenFirstPart(SegmentFeed feed)
    {
        direct!.Dispose();
        direct = null;
        if (!feed.StartPart(waits: false) && (feed.Loss is not null || !feed.StartPart(waits: true)))
        {
            throw feed.Failure ?? new MediaException(feed.Loss?.Cause ?? "the playlist has no segments");
        }

        OpenPart(feed);
    }

    private void OpenPart(SegmentFeed feed)
    {
        segments = feed;
        IsSegmented = true;
        IsLive = feed.List.IsLive;
        bytes = new ByteSource(feed) { Transport = feed.Monitor };
        using var options = InputPlan.ContainerOptions(new OptionSet()).Set("format_whitelist", SegmentFormats);

        // Probing holds the first picture back, and at the live edge it would wait for further segments.
        options.Set("analyzeduration", ffmpeg.AV_TIME_BASE);
        RestartStallTimer(timeouts: 2);
        FFmpegLog.Listen();
        OpenContainer("", null, options);
    }

    private void OpenContainer(string url, AVInputFormat* format, OptionSet options)
    {
        var context = ffmpeg.avformat_alloc_context();
        FFmpegLibrary.Fields.SetInterrupt(context, watchdog.Callback);
        context->pb = bytes is not null ? bytes.Context : direct is not null ? direct.Context : null;
        if (input.Kind == InputKind.Device)
        {
            // Devices ignore the interrupt callback, so a dead one would block for ever.
            options.Set("fflags", $"+{ffmpeg.AVFMT_FLAG_NONBLOCK}");
            Grabber = Grabber.For(input, context);
            Grabber?.Prepare(options);
        }

        // FFmpeg would search all that it may probe for tables, which at a low rate takes minutes.
        options.Set("probesize", Tuning is { LacksTables: true } ? BytesWithoutTables : null);
        Require(ffmpeg.avformat_open_input(&context, url, format, options.Entries));
        Context = context;
        if (Tuning is { LacksTables: true })
        {
            ffmpeg.av_opt_set_int(context, "probesize", InputPlan.MultiplexProbeBytes, 0);
        }

        options.RequireUsed(input.Options, $"demuxer={FormatName.Split(',')[0]}");

        // These draw any text file as a picture.
        Require(FormatName is "tty" or "bin" or "xbin" or "adf" or "idf" ? ffmpeg.AVERROR_INVALIDDATA : 0);
        bytes?.Transport = FormatName == "mpegts" ? bytes.Transport : null;
        if (FormatName == "mpegts" && context->nb_streams == 0)
        {
            // No table has come. While it merges their versions, FFmpeg takes no stream that they do not list.
            ffmpeg.av_opt_set(context, "merge_pmt_versions", "0", ffmpeg.AV_OPT_SEARCH_CHILDREN);
        }

        IsSegmented |= FormatName is "hls" or "dash";
        IsTimedByArrival = input.Kind == InputKind.Url && (bytes?.Length ?? direct?.Length) is not > 0
            && FormatName is "mpjpeg" or "mjpeg" or "jpeg_pipe" && context->nb_streams == 1
            && !input.Options.ContainsKey("framerate");
        if (IsTimedByArrival)
        {
            // Probing would hold the first pictures back, and so lose their times.
            FFmpegLibrary.Fields.TimeBaseOf(Stream(0)) = new AVRational { num = 1, den = ffmpeg.AV_TIME_BASE };
        }
        else if (Grabber is null)
        {
            // Probing polls an idle device in a tight loop, so it is slowed down. A grabber may have no signal, and is not
            // probed.
            watchdog.SleepsWhenPolled = input.Kind == InputKind.Device && input.Scheme != "lavfi";

            // Probing fails on streams that we do not need, too. What matters shows when the tracks are chosen.
            ffmpeg.avformat_find_stream_info(context, null);
            watchdog.SleepsWhenPolled = false;
        }

        if (input.Kind == InputKind.Device)
        {
            StartDevice();
        }

        Require(watchdog.Stopped || Tuning?.Overrun is not null ? ffmpeg.AVERROR_EXIT : 0);
        FFmpegLog.StopAndTakeError();
    }

    private AVInputFormat* FindFormat(InputPlan plan)
    {
        if (input.Kind == InputKind.Device)
        {
            FFmpegLibrary.LoadDevices();
        }

        var format = plan.Format is null ? null : ffmpeg.av_find_input_format(plan.Format);
        return format != null || plan.Format is null
            ? format
            : throw new MediaException($"this FFmpeg was built without {plan.Format}; 'ffmpeg -devices' lists what it has");
    }

    /// <summary>A pipe has no length either, so only reading tells.</summary>
    private void RefuseEmpty(InputPlan plan)
    {
        if (bytes!.Length <= 0 && bytes.IsAtEnd())
        {
            Require(bytes.ReadError);
            throw new MediaException(plan.IsStandardInput ? "standard input is empty" : "the file is empty");
        }
    }

    private void Require(int result)
    {
        if (result >= 0)
        {
            return;
        }

        var complaint = FFmpegLog.StopAndTakeError();
        watchdog.ThrowIfCancelled();
        if (watchdog.Expired)
        {
            throw Stalled();
        }

        if (Tuning?.Overrun is { } overrun)
        {
            throw new MediaException(overrun, MediaProblem.Overrun);
        }

        var cause = result == ffmpeg.AVERROR_INVALIDDATA || result == ffmpeg.AVERROR_EOF
            ? "not a video format that FFmpeg can read"
            : $"cannot be opened: {FFmpegLibrary.Describe(result)}";

        // FFmpeg tells a refused certificate only as an I/O error.
        if (input.VerifyTls && complaint?.Contains("certificate", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new MediaException("cannot be opened: the server's certificate is not trusted, or is for another name");
        }

        // FFmpeg's own words may quote any part of a URL.
        throw new MediaException(
            complaint is null || input.Kind == InputKind.Url ? cause : $"{cause} ({complaint})",
            Grabber?.ProblemOf(result, complaint) ?? MediaProblem.Unusable);
    }
}
