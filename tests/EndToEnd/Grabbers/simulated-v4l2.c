// A Video4Linux grabber for tests. Preloaded, it answers the ioctls on the ordinary file that SIMULATED_V4L2 names, whose
// bytes are its buffers. NAME.conf holds its settings as "key value" lines and is read again every 10 ms, so a test can
// change them while it runs. NAME.polls gets the number of requests for a buffer that found none.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { BUFFERS = 32, BUFFER_BYTES = 1 << 20, CYCLE = 30 };
enum { BY_TIMESTAMP, BY_ERROR_FLAG, BY_SHORT_BUFFER, BY_SEQUENCE, BY_CUT_JPEG };
enum { SIGNAL, SILENT, SILENT_AND_SAYS_SO, BLUE_AND_SAYS_SO };

// "format" is a FourCC. "rate" is the real one and "announced" the one that it tells. The last "drop" frames of each 30,
// or every second one for -1, are lost in the way that "by" names. "jitter" is in percent of a frame, either way.
// With "timings" it is an HDMI receiver, which gives nothing until it is told the signal's size.
// The lines after "later N" hold from the first time after frame N that the reader has caught up, for "lasting" frames.
static struct settings {
    int format, width, height, rate, announced, drop, by, jitter, signal, unplugged, timings;
    int field, colorspace, quantization, unstamped, later, lasting;
} now;

static const char *path;
static struct v4l2_buffer buffers[BUFFERS];
static int queue[BUFFERS], queued, oldest;
static int tuned_width, tuned_height, is_streaming, is_dead;
static long long next_due, read_at, polls;
static unsigned frame, sequence, later_since;

static long long microseconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

static FILE *open_beside(const char *extension, const char *mode)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s.%s", path, extension);
    return fopen(name, mode);
}

static void read_settings(void)
{
    char key[32];
    int value;
    FILE *file = open_beside("conf", "r");
    now = (struct settings){.format = V4L2_PIX_FMT_YUYV, .width = 160, .height = 96, .rate = 30, .field = V4L2_FIELD_NONE};
    while (fscanf(file, "%31s %d", key, &value) == 2) {
#define TAKE(name) if (strcmp(key, #name) == 0) now.name = value;
        TAKE(format) TAKE(width) TAKE(height) TAKE(rate) TAKE(announced) TAKE(drop) TAKE(by) TAKE(jitter) TAKE(signal)
        TAKE(unplugged) TAKE(timings) TAKE(field) TAKE(colorspace) TAKE(quantization) TAKE(unstamped)
        TAKE(later) TAKE(lasting)
        if (now.later && (!later_since || (now.lasting && frame >= later_since + now.lasting)))
            break;
    }
    fclose(file);
    if (tuned_width == 0 || !now.timings) {
        tuned_width = now.width;
        tuned_height = now.height;
    }
}

static int fail(int error)
{
    errno = error;
    return -1;
}

// Grey stripes that move, from luma 30 to 216. A JPEG is that of NAME.jpg.
static int draw(unsigned char *picture)
{
    if (now.format == V4L2_PIX_FMT_MJPEG) {
        FILE *file = open_beside("jpg", "r");
        int bytes = fread(picture, 1, BUFFER_BYTES, file);
        fclose(file);
        return bytes;
    }

    int step = now.format == V4L2_PIX_FMT_YUYV ? 2 : 1, pixels = now.width * now.height;
    int bytes = step == 2 ? 2 * pixels : pixels * 3 / 2;
    memset(picture, 128, bytes);
    for (int at = 0; at < pixels; at++)
        picture[at * step] = now.signal ? 41 : 30 + 6 * ((at % now.width + frame) % 32);
    return bytes;
}

static int dequeue(int file, struct v4l2_buffer *out)
{
    static unsigned char picture[BUFFER_BYTES];
    long long period = 1000000 / now.rate;
    for (; next_due + period / 2 <= microseconds() && queued > 0; next_due += period, frame++) {
        int is_lost = now.drop < 0 ? frame % 2 : (int)(frame % CYCLE) >= CYCLE - now.drop;
        int is_mistuned = now.width != tuned_width || now.height != tuned_height;
        sequence += is_lost && now.by == BY_SEQUENCE;
        if (now.signal == SILENT || now.signal == SILENT_AND_SAYS_SO || is_mistuned
            || (is_lost && (now.by == BY_TIMESTAMP || now.by == BY_SEQUENCE)))
            continue;

        struct v4l2_buffer *buffer = &buffers[queue[oldest]];
        oldest = (oldest + 1) % BUFFERS;
        queued--;
        int bytes = draw(picture);
        if (pwrite(file, picture, bytes, buffer->m.offset) != bytes)
            return fail(EIO);

        unsigned seed = frame;
        long long stamp = now.unstamped ? 0 : next_due + period * now.jitter * (rand_r(&seed) % 201 - 100) / 10000;
        buffer->timestamp = (struct timeval){stamp / 1000000, stamp % 1000000};
        buffer->sequence = sequence++;
        buffer->bytesused = is_lost && (now.by == BY_SHORT_BUFFER || now.by == BY_CUT_JPEG) ? bytes * 3 / 4 : bytes;
        buffer->flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | (is_lost && now.by == BY_ERROR_FLAG ? V4L2_BUF_FLAG_ERROR : 0);
        *out = *buffer;
        next_due += period;
        frame++;
        return 0;
    }

    polls++;
    if (now.later && !later_since && frame >= (unsigned)now.later)
        later_since = frame;
    return fail(EAGAIN);
}

static int describe(struct v4l2_format *format)
{
    format->fmt.pix = (struct v4l2_pix_format){
        .width = tuned_width, .height = tuned_height, .pixelformat = now.format, .field = now.field,
        .sizeimage = BUFFER_BYTES, .colorspace = now.colorspace, .quantization = now.quantization};
    return 0;
}

static int give_timings(struct v4l2_dv_timings *timings, int across, int down)
{
    *timings = (struct v4l2_dv_timings){.bt = {.width = across, .height = down, .pixelclock = 74250000}};
    return now.timings ? 0 : fail(ENOTTY);
}

static int answer(int file, unsigned request, void *argument)
{
    struct v4l2_buffer *buffer = argument;
    switch (request) {
    case VIDIOC_QUERYCAP:
        *(struct v4l2_capability *)argument =
            (struct v4l2_capability){.capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING};
        return 0;
    case VIDIOC_G_INPUT:
        *(int *)argument = 0;
        return 0;
    case VIDIOC_ENUMINPUT:
        ((struct v4l2_input *)argument)->status = now.signal >= SILENT_AND_SAYS_SO ? V4L2_IN_ST_NO_SIGNAL : 0;
        return 0;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
        return describe(argument);
    case VIDIOC_G_PARM:
        ((struct v4l2_streamparm *)argument)->parm.capture.timeperframe = (struct v4l2_fract){1, now.announced ?: now.rate};
        return 0;
    case VIDIOC_QUERY_DV_TIMINGS:
        return give_timings(argument, now.width, now.height);
    case VIDIOC_G_DV_TIMINGS:
        return give_timings(argument, tuned_width, tuned_height);
    case VIDIOC_S_DV_TIMINGS:
        if (is_streaming)
            return fail(EBUSY);
        tuned_width = ((struct v4l2_dv_timings *)argument)->bt.width;
        tuned_height = ((struct v4l2_dv_timings *)argument)->bt.height;
        return 0;
    case VIDIOC_REQBUFS:
        ((struct v4l2_requestbuffers *)argument)->count = BUFFERS;
        queued = oldest = 0;
        for (int index = 0; index < BUFFERS; index++)
            buffers[index] = (struct v4l2_buffer){.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                .memory = V4L2_MEMORY_MMAP, .length = BUFFER_BYTES, .m.offset = index * BUFFER_BYTES};
        return ftruncate(file, BUFFERS * BUFFER_BYTES);
    case VIDIOC_QUERYBUF:
        if (buffer->index >= BUFFERS)
            return fail(EINVAL);
        *buffer = buffers[buffer->index];
        return 0;
    case VIDIOC_QBUF:
        queue[(oldest + queued++) % BUFFERS] = buffer->index;
        return 0;
    case VIDIOC_DQBUF:
        return dequeue(file, buffer);
    case VIDIOC_STREAMON:
        is_streaming = 1;
        next_due = microseconds();
        frame = 0;
        return 0;
    case VIDIOC_STREAMOFF: {
        FILE *count = open_beside("polls", "w");
        fprintf(count, "%lld", polls);
        is_streaming = 0;
        return fclose(count);
    }
    default:
        return fail(ENOTTY);
    }
}

int ioctl(int file, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);

    struct stat asked, device;
    path = getenv("SIMULATED_V4L2");
    if (_IOC_TYPE(request) != 'V' || !path || fstat(file, &asked) || stat(path, &device) || asked.st_ino != device.st_ino)
        return ((int (*)(int, unsigned long, void *))dlsym(RTLD_NEXT, "ioctl"))(file, request, argument);

    if (microseconds() - read_at > 10000) {
        read_settings();
        read_at = microseconds();
    }

    // A file that was open when the plug was pulled stays dead. FFmpeg begins each new one by asking what it can do.
    is_dead = now.unplugged || (is_dead && (unsigned)request != VIDIOC_QUERYCAP);
    return is_dead ? fail(ENODEV) : answer(file, request, argument);
}
