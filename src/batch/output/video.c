#include "batch/output/video.h"

#include "base/files/path.h"

// Left to itself, ffmpeg converts by BT.601 and does not say so, and players then assume BT.709.
// sRGB has BT.709's primaries and a curve of its own.
#define TO_YUV                                                                                     \
    "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp"
#define YUV_TAGS "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv"

// To give a GIF one palette, ffmpeg holds all its frames. This many bytes of them are let pass.
#define GIF_MAX_HELD 1e9

static void ask_mp4(const VideoShape *shape, Buffer *options) {
    buffer_printf(options, "-vf %sformat=gbrp,",
                  shape->alpha ? "format=gbrap,premultiply=inplace=1," : "");
    // The H.264 that every player takes has even sides, so the last row or column is repeated.
    const int right = shape->width % 2;
    const int bottom = shape->height % 2;
    if (right || bottom) {
        buffer_printf(options, "pad=%d:%d,", shape->width + right, shape->height + bottom);
    }
    if ((right || bottom) && shape->width > 1 && shape->height > 1) {
        buffer_printf(options, "fillborders=right=%d:bottom=%d:mode=smear,", right, bottom);
    }
    buffer_append_text(options,
                       TO_YUV ",format=yuv420p " YUV_TAGS " -c:v libx264 -crf 18 -preset veryfast"
                              " -movflags +faststart -f mp4");
}

static void ask_webm(const VideoShape *shape, Buffer *options) {
    buffer_printf(options,
                  "-vf " TO_YUV ",format=%s " YUV_TAGS
                  " -c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm",
                  shape->alpha ? "yuva420p" : "yuv420p");
}

// One palette and an ordered dither keep what is still from flickering.
static void ask_gif(const VideoShape *shape, Buffer *options) {
    const bool each = 4.0 * shape->width * shape->height * (double)shape->count > GIF_MAX_HELD;
    // Its delays are in hundredths of a second, and players take one hundredth to mean ten.
    const bool too_fast = shape->fps / (double)shape->step > 50;
    buffer_printf(options,
                  "-vf %ssplit[a][b];[a]palettegen=stats_mode=%s[p];"
                  "[b][p]paletteuse=dither=bayer:bayer_scale=4:new=%d -f gif",
                  too_fast ? "fps=50:eof_action=pass," : "", each ? "single" : "full", each);
}

typedef struct {
    const char *extension;
    void (*ask)(const VideoShape *shape, Buffer *options);
} Format;

static const Format formats[] = {{".mp4", ask_mp4}, {".webm", ask_webm}, {".gif", ask_gif}};

static const Format *find_format(const char *path) {
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (path_has_extension(path, formats[i].extension)) {
            return &formats[i];
        }
    }
    return NULL;
}

bool video_is_named(const char *path) {
    return find_format(path) != NULL;
}

bool video_start(Ffmpeg *ffmpeg, const char *path, const VideoShape *shape, Error *error) {
    Buffer options = {0};
    buffer_printf(
        &options, "-f rawvideo -pixel_format %s -video_size %dx%d -framerate %.7g/%ld -i pipe:0 ",
        shape->alpha ? "rgba" : "rgb0", shape->width, shape->height, shape->fps, shape->step);
    find_format(path)->ask(shape, &options);
    const bool ok =
        (!options.failed || FAIL_MEMORY(error)) && ffmpeg_start(ffmpeg, options.data, path, error);
    buffer_free(&options);
    return ok;
}
