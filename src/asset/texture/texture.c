#include "asset/texture/texture.h"

#include "asset/texture/mipmap.h"
#include "asset/texture/pack.h"
#include "asset/texture/texels.h"
#include "base/stats.h"
#include "base/threads.h"

#include <string.h>

// Of all a scene's textures, as decoded.
enum { MAX_GIBIBYTES = 16 };

// Of a texture that is not packed yet.
static void drop_levels(Texture *texture) {
    for (int i = 0; i < TEXTURE_MAX_LEVELS; i++) {
        image_destroy(&texture->levels[i]);
    }
    texture->level_count = 0;
    texture->coverage = COVERAGE_FULL;
}

static void drop_bytes(Texture *texture) {
    free((void *)texture->request.bytes);
    texture->request.bytes = NULL;
}

static bool copy_bytes(Texture *texture, const TextureRequest *request) {
    if (!request->bytes || texture->request.bytes || texture->level_count > 0) {
        return true;
    }
    void *copy = malloc(request->size + 1);
    texture->request.bytes = copy ? memcpy(copy, request->bytes, request->size) : NULL;
    texture->request.size = request->size;
    return copy != NULL;
}

static void texture_destroy(Texture *texture) {
    drop_bytes(texture);
    free(texture->levels[0].pixels);
    free((char *)texture->request.path);
    free((char *)texture->request.named_by);
    free(texture);
}

static bool same_texels(const TextureRequest *a, const TextureRequest *b) {
    return a->use == b->use && a->channel == b->channel && a->base == b->base &&
           a->gain == b->gain && a->alpha == b->alpha && a->never_heights == b->never_heights &&
           strcmp(a->path, b->path) == 0;
}

// Messages then name the user that cannot do without it.
static bool make_required(Texture *texture, const char *named_by) {
    char *copy = strdup(named_by);
    if (!copy) {
        return false;
    }
    free((char *)texture->request.named_by);
    texture->request.named_by = copy;
    texture->request.optional = false;
    return true;
}

Texture *texture_set_request(TextureSet *set, const TextureRequest *request) {
    TextureRequest wanted = *request;
    wanted.gain = wanted.gain == 0 ? 1 : wanted.gain;
    wanted.channel = wanted.use == TEXTURE_COLOR ? CHANNEL_AUTO : wanted.channel;
    wanted.named_by = wanted.named_by ? wanted.named_by : "";
    for (size_t i = 0; i < set->count; i++) {
        Texture *texture = set->items[i];
        if (same_texels(&texture->request, &wanted)) {
            texture->withdrawn = false;
            const bool stricter = texture->request.optional && !wanted.optional;
            const bool ok = copy_bytes(texture, &wanted) &&
                            (!stricter || make_required(texture, wanted.named_by));
            return ok ? texture : NULL;
        }
    }
    Texture *texture = calloc(1, sizeof *texture);
    if (!texture) {
        return NULL;
    }
    texture->request = wanted;
    texture->request.bytes = NULL;
    texture->request.path = strdup(wanted.path);
    texture->request.named_by = strdup(wanted.named_by);
    if (!texture->request.path || !texture->request.named_by || !copy_bytes(texture, &wanted) ||
        !ARRAY_RESERVE(set, 1)) {
        texture_destroy(texture);
        return NULL;
    }
    set->items[set->count++] = texture;
    return texture;
}

void texture_set_withdraw(TextureSet *set) {
    for (size_t i = 0; i < set->count; i++) {
        set->items[i]->withdrawn = true;
    }
}

void texture_set_keep(TextureSet *set, const Texture *texture, unsigned channels) {
    for (size_t i = 0; texture && i < set->count; i++) {
        if (set->items[i] == texture) {
            set->items[i]->withdrawn = false;
            set->items[i]->wanted |= channels;
        }
    }
}

static bool is_awaited(const Texture *texture) {
    return texture->level_count == 0 && !texture->withdrawn;
}

static bool texture_load(Texture *texture, Error *error) {
    const TextureRequest *request = &texture->request;
    Image *image = &texture->levels[0];
    if (request->bytes ? !image_decode(image, request->bytes, request->size, request->path, error)
                       : !image_load(image, request->path, error)) {
        return false;
    }
    texture->level_count = 1;
    if (texels_convert(image, request, error)) {
        texture->coverage = texels_coverage(image, request->use);
        const int layout[] = {(int)request->use, request->alpha == TEXTURE_ALPHA_BLENDED,
                              image->width, image->height};
        texture->hash =
            hash_bytes(HASH_VALUE(0, layout), image->pixels, image_size_in_bytes(image));
        if (mipmap_build(texture, error) && (pack_texture(texture) || FAIL_MEMORY(error))) {
            return true;
        }
    }
    drop_levels(texture);
    error_prefix(error, "%s", request->path);
    return false;
}

static bool check_total(const TextureSet *set, Error *error) {
    const size_t limit = (size_t)MAX_GIBIBYTES << 30;
    if (set->count <= limit / 4 / IMAGE_MAX_PIXELS) {
        return true; // too few to reach it, so their files are opened only once
    }
    size_t total = 0;
    for (size_t i = 0; i < set->count; i++) {
        const TextureRequest *request = &set->items[i]->request;
        if (is_awaited(set->items[i])) {
            total += request->bytes ? image_measure(request->bytes, request->size)
                                    : image_measure_file(request->path);
        }
        if (total > limit) {
            return FAIL(error, STATUS_INPUT,
                        "%s%s%s and the scene's other textures are over the limit of %d GiB",
                        request->named_by, *request->named_by ? ": " : "", request->path,
                        MAX_GIBIBYTES);
        }
    }
    return true;
}

typedef struct {
    Texture **textures;
    Error *errors; // one for each texture
} Loading;

static void load_one(void *context, size_t index) {
    Loading *loading = context;
    Texture *texture = loading->textures[index];
    Error *error = &loading->errors[index];
    if (is_awaited(texture) && !texture_load(texture, error) && *texture->request.named_by) {
        error_prefix(error, "%s", texture->request.named_by);
    }
    drop_bytes(texture);
}

static bool report(const Texture *texture, const Error *failure, Warnings *warnings, Error *error) {
    if (!texture->request.optional) {
        *error = *failure;
        return false;
    }
    return warnings_add_missing(warnings, failure->message, "drawing without this texture", error);
}

bool texture_set_load(TextureSet *set, Warnings *warnings, Error *error) {
    if (set->count == 0) {
        return true;
    }
    if (!check_total(set, error)) {
        return false;
    }
    Loading loading = {set->items, calloc(set->count, sizeof(Error))};
    if (!loading.errors) {
        return FAIL_MEMORY(error);
    }
    const Stat outer = stats_enter(STAT_TEXTURES);
    parallel_for(set->count, load_one, &loading);
    stats_leave(outer);
    bool ok = true;
    for (size_t i = 0; ok && i < set->count; i++) {
        if (is_awaited(set->items[i])) {
            ok = report(set->items[i], &loading.errors[i], warnings, error);
        }
    }
    free(loading.errors);
    return ok;
}

void texture_set_destroy(TextureSet *set) {
    for (size_t i = 0; i < set->count; i++) {
        texture_destroy(set->items[i]);
    }
    free(set->items);
    *set = (TextureSet){0};
}

void texture_drop_pixels(const Texture *texture) {
    Image *levels = (Image *)texture->levels;
    if (texture->request.optional) {
        free(levels[0].pixels);
        for (int i = 0; i < texture->level_count; i++) {
            levels[i].pixels = NULL;
        }
    }
}
