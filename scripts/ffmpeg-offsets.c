// Prints the arguments of FieldOffsets (libs/Media/Native) for the FFmpeg whose headers it is compiled against.
#include <libavformat/avformat.h>
#include <stddef.h>
#include <stdio.h>

#define AT(type, field) ((int)offsetof(type, field))

// FieldOffsets finds these from their neighbours.
_Static_assert(AT(AVFormatContext, programs) == AT(AVFormatContext, nb_programs) + 4, "programs");
_Static_assert(AT(AVStream, disposition) == AT(AVStream, discard) - 4, "disposition");
_Static_assert(AT(AVStream, metadata) == AT(AVStream, discard) + 12, "metadata");
_Static_assert(AT(AVFrame, color_primaries) == AT(AVFrame, color_range) + 4, "primaries");
_Static_assert(AT(AVFrame, color_trc) == AT(AVFrame, color_range) + 8, "transfer");
_Static_assert(AT(AVFrame, colorspace) == AT(AVFrame, color_range) + 12, "matrix");

// The bindings take these to stay where they are.
_Static_assert(AT(AVIOContext, buf_ptr) == 24 && AT(AVIOContext, buf_end) == 32, "buffer");
_Static_assert(AT(AVIOContext, seekable) == 144, "seekable");
_Static_assert(AT(AVFormatContext, priv_data) == 24, "private data");

int main(void)
{
    printf("%d, %d, %d, ", AT(AVFormatContext, duration), AT(AVFormatContext, nb_programs),
        AT(AVFormatContext, interrupt_callback));
    printf("%d, %d, %d, %d, ", AT(AVStream, id), AT(AVStream, codecpar), AT(AVStream, time_base), AT(AVStream, discard));
    printf("%d, %d, %d, ", AT(AVFrame, sample_aspect_ratio), AT(AVFrame, best_effort_timestamp), AT(AVFrame, flags));
#if LIBAVUTIL_VERSION_MAJOR < 60
    printf("%d, ", AT(AVFrame, interlaced_frame));
#else
    printf("null, ");
#endif
    printf("%d, %d, %d, ", AT(AVFrame, color_range), AT(AVFrame, sample_rate), AT(AVFrame, ch_layout));
    printf("%d\n", AT(AVFrame, decode_error_flags));
    return 0;
}
