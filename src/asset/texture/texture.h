// Picture files made ready for sampling: decoded, converted for their use, and mipmapped.
#pragma once

#include "base/array.h"
#include "base/hash.h"
#include "base/warnings.h"
#include "image/image.h"

typedef enum {
    TEXTURE_COLOR,  // sRGB colour with straight alpha
    TEXTURE_SCALAR, // one linear channel of the picture, copied to R, G and B
    TEXTURE_NORMAL, // tangent-space normals, green up; a grey picture is taken as heights
    TEXTURE_DATA,   // linear red, green and blue, as they are
} TextureUse;

typedef enum {
    CHANNEL_AUTO, // alpha if the picture has any transparency, otherwise luminance
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_ALPHA,
    CHANNEL_LUMINANCE,
} TextureChannel;

// What the alpha of a colour texture, or the value of a scalar one, would do as opacity.
typedef enum {
    COVERAGE_FULL,    // 1 everywhere
    COVERAGE_CUTOUT,  // 0 or 1, but for soft edges
    COVERAGE_PARTIAL, // areas in between
} TextureCoverage;

// What the alpha of a colour texture is for.
typedef enum {
    TEXTURE_ALPHA_AUTO,    // opacity, with cut-outs kept from thinning in the smaller levels
    TEXTURE_ALPHA_BLENDED, // opacity, only ever averaged
    TEXTURE_ALPHA_IGNORED, // nothing: it becomes 1, and the colours under it stay
} TextureAlpha;

typedef struct {
    const char *path; // with `bytes`, only a name that tells it from all other pictures
    TextureUse use;
    TextureChannel channel; // for scalars and heights
    float base, gain;       // stored values become base + gain x value; a gain of 0 stands for 1
    bool optional;          // if the file is missing or broken, warn and do without it
    const char *named_by;   // "file:place" that asks for it, to start messages with
    const void *bytes;      // or NULL; a picture file in memory, of which the set takes a copy
    size_t size;
    TextureAlpha alpha;
    bool never_heights; // a normal map is one, whatever it looks like
} TextureRequest;

// Sets of channels, a bit each.
enum { READS_RED = 1, READS_GREEN_BLUE = 6, READS_ALL = 15 };

enum { TEXTURE_MAX_LEVELS = 16 };

typedef struct {
    TextureRequest request;           // owns its strings, and its bytes until it is loaded
    Image levels[TEXTURE_MAX_LEVELS]; // each half the last, rounded down, as far as 1x1
    int level_count;                  // 0 before texture_set_load, and for one done without
    TextureCoverage coverage;
    Hash hash;       // of the use and the pixels
    bool withdrawn;  // nothing needs it after all, so it is not loaded
    unsigned wanted; // the channels that texture_set_keep was told of
    unsigned packed; // if not 0, the only channels that the levels hold; see pack_texture
} Texture;

// The textures of one scene. A zeroed set is empty.
typedef ARRAY(Texture *) TextureSet;

// Notes that a texture is wanted; equal requests share one. It lives as long as the set. NULL when
// memory runs out.
Texture *texture_set_request(TextureSet *set, const TextureRequest *request);

// Takes back all requests so far. Each stands again once it is repeated, or its texture is kept.
void texture_set_withdraw(TextureSet *set);
void texture_set_keep(TextureSet *set, const Texture *texture, unsigned channels);

// Loads all that were requested, on all cores. Warnings, and the choice among several errors,
// follow the order of the requests. Too many pixels in all are refused before any is decoded.
bool texture_set_load(TextureSet *set, Warnings *warnings, Error *error);
void texture_set_destroy(TextureSet *set);

// Frees the pixels of a model's own texture, once the GPU has its copy; they would otherwise take
// twice the memory. All else about the texture stays. One that the scene names keeps them, since
// the sky may need them too.
void texture_drop_pixels(const Texture *texture);
