// Decodes AVIF with libavif, which is loaded on first use because it brings several AV1 codecs.
#include "base/array.h"
#include "base/buffer.h"
#include "base/dynamic_library.h"
#include "image/decoders.h"

#include <avif/avif.h>
#include <string.h>

// The structures differ between versions, so the library must be the one that the header describes.
#if AVIF_VERSION_MAJOR == 0
#define ABI "15"
#define MIRRORS_SIDEWAYS(picture) ((picture)->imir.mode == 1)
#else
#define ABI "16"
#define MIRRORS_SIDEWAYS(picture) ((picture)->imir.axis == 1)
#endif

#define LIBAVIF_FUNCTIONS(X)                                                                       \
    X(avifDecoderCreate)                                                                           \
    X(avifDecoderDestroy)                                                                          \
    X(avifDecoderSetIOMemory)                                                                      \
    X(avifDecoderParse)                                                                            \
    X(avifDecoderNextImage)                                                                        \
    X(avifCropRectConvertCleanApertureBox)                                                         \
    X(avifRGBImageSetDefaults)                                                                     \
    X(avifImageYUVToRGB)                                                                           \
    X(avifResultToString)

static struct {
#define POINTER(name) __typeof__(name) *(name);
    LIBAVIF_FUNCTIONS(POINTER)
#undef POINTER
} libavif;

// A file is recognised by this many bytes, which hold the major brand and four compatible ones.
enum { BRANDS_END = 32 };

// How many more pixels an AV1 frame may have than the header declares, as a grid's tile can.
enum { MAX_PADDING = 4096 * 4096 };

bool avif_matches(const uint8_t *bytes, size_t size) {
    if (size < 12 || memcmp(bytes + 4, "ftyp", 4) != 0) {
        return false;
    }
    for (size_t at = 8; at + 4 <= size && at < BRANDS_END; at += 4) {
        if (memcmp(bytes + at, "avif", 4) == 0 || memcmp(bytes + at, "avis", 4) == 0) {
            return true;
        }
    }
    return false;
}

static bool check(const avifDecoder *decoder, avifResult result, Error *error) {
    if (result == AVIF_RESULT_OK) {
        return true;
    }
    if (result == AVIF_RESULT_OUT_OF_MEMORY) {
        return FAIL_MEMORY(error);
    }
    error_set(error, STATUS_INPUT, "broken or unsupported AVIF: ");
    const char *cause =
        *decoder->diag.error ? decoder->diag.error : libavif.avifResultToString(result);
    // The library quotes box names from the file, which may be any bytes.
    for (; *cause; cause++) {
        error_append(error, "%c", *cause >= ' ' && *cause <= '~' ? *cause : '?');
    }
    return false;
}

// Reads the header, which libavif checks against its size limits. The caller destroys *opened, if
// it is not NULL, even after a failure.
static bool open_decoder(avifDecoder **opened, const uint8_t *bytes, size_t size, Error *error) {
#define SYMBOL(name) {#name, &libavif.name},
    static const LibrarySymbol SYMBOLS[] = {LIBAVIF_FUNCTIONS(SYMBOL)};
#undef SYMBOL
    static DynamicLibrary library = {"libavif.so." ABI, "libavif" ABI, SYMBOLS, COUNT_OF(SYMBOLS)};
    *opened = NULL;
    if (!dynamic_library_load(&library, error)) {
        return false;
    }
    avifDecoder *decoder = *opened = libavif.avifDecoderCreate();
    if (!decoder) {
        return FAIL_MEMORY(error);
    }
    decoder->ignoreExif = decoder->ignoreXMP = AVIF_TRUE;
    decoder->imageDimensionLimit = IMAGE_MAX_SIDE;
    // Older encoders leave out boxes that the strict checks ask for, and browsers accept that.
    decoder->strictFlags = AVIF_STRICT_DISABLED;
    return check(decoder, libavif.avifDecoderSetIOMemory(decoder, bytes, size), error) &&
           check(decoder, libavif.avifDecoderParse(decoder), error) &&
           (decoder->imageCount == 1 ||
            FAIL(error, STATUS_INPUT, "an animated AVIF; save one frame of it"));
}

// How the stored pixels are shown: cropped, turned anticlockwise and mirrored, in that order.
typedef struct {
    avifCropRect crop;
    int quarter_turns;
    bool flip_x, flip_y;
    Dimensions size;
} View;

static bool find_view(avifDecoder *decoder, View *view, Error *error) {
    const avifImage *picture = decoder->image;
    const bool mirrored = picture->transformFlags & AVIF_TRANSFORM_IMIR;
    *view = (View){.crop = {0, 0, picture->width, picture->height},
                   .quarter_turns =
                       picture->transformFlags & AVIF_TRANSFORM_IROT ? picture->irot.angle & 3 : 0,
                   .flip_x = mirrored && MIRRORS_SIDEWAYS(picture),
                   .flip_y = mirrored && !MIRRORS_SIDEWAYS(picture)};
    // The crop is applied to RGB pixels, so it need not line up with subsampled chroma.
    if (picture->transformFlags & AVIF_TRANSFORM_CLAP &&
        !libavif.avifCropRectConvertCleanApertureBox(&view->crop, &picture->clap, picture->width,
                                                     picture->height, AVIF_PIXEL_FORMAT_YUV444,
                                                     &decoder->diag)) {
        return check(decoder, AVIF_RESULT_BMFF_PARSE_FAILED, error);
    }
    const int width = (int)view->crop.width;
    const int height = (int)view->crop.height;
    view->size =
        view->quarter_turns % 2 ? (Dimensions){height, width} : (Dimensions){width, height};
    return ((uint64_t)view->crop.x + view->crop.width <= picture->width &&
            (uint64_t)view->crop.y + view->crop.height <= picture->height) ||
           FAIL(error, STATUS_INPUT, "broken AVIF: the crop lies outside the picture");
}

// Returns the index of the stored pixel that is shown at (x, y).
static size_t stored_index(const View *view, size_t stored_width, int x, int y) {
    Dimensions size = view->size;
    x = view->flip_x ? size.width - 1 - x : x;
    y = view->flip_y ? size.height - 1 - y : y;
    for (int i = 0; i < view->quarter_turns; i++) {
        const int turned_x = size.height - 1 - y;
        y = x;
        x = turned_x;
        size = (Dimensions){size.height, size.width};
    }
    return ((size_t)y + view->crop.y) * stored_width + (size_t)x + view->crop.x;
}

// Fills `pixels` with the view, as straight RGBA of 8 or 16 bits.
static bool convert(const avifDecoder *decoder, const View *view, uint32_t depth, void *pixels,
                    Error *error) {
    const avifImage *picture = decoder->image;
    const uint32_t pixel_size = depth / 2;
    const bool direct = !(picture->transformFlags &
                          (AVIF_TRANSFORM_CLAP | AVIF_TRANSFORM_IROT | AVIF_TRANSFORM_IMIR));
    uint8_t *stored = direct ? NULL : calloc((size_t)picture->width * picture->height, pixel_size);
    if (!pixels || (!direct && !stored)) {
        free(stored);
        return FAIL_MEMORY(error);
    }
    avifRGBImage rgb;
    libavif.avifRGBImageSetDefaults(&rgb, picture);
    rgb.depth = depth;
    rgb.pixels = direct ? pixels : stored;
    rgb.rowBytes = picture->width * pixel_size;
    // libyuv is faster, but its coarser arithmetic is a few levels off.
    rgb.avoidLibYUV = AVIF_TRUE;
    const bool ok = check(decoder, libavif.avifImageYUVToRGB(picture, &rgb), error);
    uint8_t *to = pixels;
    for (int y = 0; ok && stored && y < view->size.height; y++) {
        for (int x = 0; x < view->size.width; x++, to += pixel_size) {
            memcpy(to, stored + stored_index(view, picture->width, x, y) * pixel_size, pixel_size);
        }
    }
    free(stored);
    return ok;
}

static bool read_picture(avifDecoder *decoder, Image *image, bool deep, Error *error) {
    // An AV1 frame has a size of its own, so a small header could hide a huge frame.
    const uint64_t limit = (uint64_t)decoder->image->width * decoder->image->height + MAX_PADDING;
    if (limit < decoder->imageSizeLimit) {
        decoder->imageSizeLimit = (uint32_t)limit;
    }
    View view;
    if (!check(decoder, libavif.avifDecoderNextImage(decoder), error) ||
        !find_view(decoder, &view, error) ||
        !image_create(image, view.size.width, view.size.height, error) ||
        !convert(decoder, &view, 8, image->pixels, error)) {
        return false;
    }
    if (!deep || decoder->image->depth == 8) {
        return true;
    }
    image->deep = calloc(image_size_in_bytes(image), sizeof *image->deep);
    return convert(decoder, &view, 16, image->deep, error);
}

static bool decode(Image *image, const uint8_t *bytes, size_t size, bool deep, Error *error) {
    avifDecoder *decoder;
    const bool ok =
        open_decoder(&decoder, bytes, size, error) && read_picture(decoder, image, deep, error);
    if (decoder) {
        libavif.avifDecoderDestroy(decoder);
    }
    return ok;
}

bool avif_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    return decode(image, bytes, size, false, error);
}

bool avif_decode_16(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    return decode(image, bytes, size, true, error);
}

// The header's boxes may lie anywhere in the file, so all of it is read, though nothing is decoded.
Dimensions avif_measure(FILE *file) {
    Buffer bytes = {0};
    char block[1 << 14];
    while (!feof(file) && !ferror(file) && !bytes.failed) {
        buffer_append(&bytes, block, fread(block, 1, sizeof block, file));
    }
    avifDecoder *decoder;
    View view;
    Error ignored;
    const bool ok = open_decoder(&decoder, (const uint8_t *)bytes.data, bytes.size, &ignored) &&
                    find_view(decoder, &view, &ignored);
    if (decoder) {
        libavif.avifDecoderDestroy(decoder);
    }
    buffer_free(&bytes);
    return ok ? view.size : (Dimensions){0};
}
