#include "import/gltf/texture.h"

#include "base/array.h"
#include "import/gltf/buffer_view.h"
#include "import/gltf/uri.h"

#include <string.h>

enum {
    SAMPLER_NEAREST = 9728,
    SAMPLER_LINEAR = 9729,
    SAMPLER_CLAMP = 33071,
    SAMPLER_MIRROR = 33648,
};

static Bytes embedded_image(Gltf *gltf, size_t index, const json_object *image, const char *uri) {
    if (!uri) {
        return gltf_buffer_view(gltf, image);
    }
    if (!gltf->images[index].data) {
        Buffer data = {0};
        uint8_t *copy = gltf_uri_data(gltf, image, &data)
                            ? gltf_alloc(gltf, &gltf->scratch, data.size, 1)
                            : NULL;
        if (copy) {
            gltf->images[index] = (Bytes){memcpy(copy, data.data, data.size), data.size};
        }
        buffer_free(&data);
    }
    return gltf->images[index];
}

static const Texture *request_image(Gltf *gltf, size_t index, TextureRequest request) {
    const json_object *image = gltf_item(gltf, "images", index);
    const char *uri = gltf_string(gltf, image, "uri");
    Buffer location = {0};
    buffer_printf(&location, "%s: images[%zu]", gltf->path, index);
    char *path = NULL;
    if (uri && !gltf_uri_is_data(uri)) {
        request.path = path = gltf_uri_path(gltf, image);
        request.named_by = location.data;
    } else {
        const Bytes bytes = embedded_image(gltf, index, image, uri);
        request.path = location.data;
        request.bytes = bytes.data;
        request.size = bytes.size;
    }
    request.optional = true;
    const Texture *texture =
        gltf->failed || location.failed ? NULL : texture_set_request(gltf->textures, &request);
    if (!texture) {
        gltf_fail(gltf, NULL, NULL, "out of memory");
    }
    free(path);
    buffer_free(&location);
    return texture;
}

static void read_sampler(Gltf *gltf, const json_object *texture, Sampling *sampling) {
    const size_t index = gltf_index(gltf, texture, "sampler", "samplers");
    const json_object *sampler = index == NO_ITEM ? NULL : gltf_item(gltf, "samplers", index);
    for (int i = 0; i < 2; i++) {
        const size_t wrap = gltf_size(gltf, sampler, i ? "wrapT" : "wrapS", 0);
        sampling->wrap[i] = wrap == SAMPLER_CLAMP    ? WRAP_CLAMP
                            : wrap == SAMPLER_MIRROR ? WRAP_MIRROR
                                                     : WRAP_REPEAT;
    }
    const size_t min_filter = gltf_size(gltf, sampler, "minFilter", 0);
    sampling->no_mipmaps = min_filter == SAMPLER_NEAREST || min_filter == SAMPLER_LINEAR;
    sampling->filter = gltf_size(gltf, sampler, "magFilter", 0) == SAMPLER_NEAREST ? FILTER_NEAREST
                                                                                   : FILTER_LINEAR;
}

// The texture's own source is the fallback for when no extension names an image.
static size_t choose_image(Gltf *gltf, const json_object *texture) {
    static const char *const EXTENSIONS[] = {"EXT_texture_webp", "EXT_texture_avif",
                                             "KHR_texture_basisu"};
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        const json_object *extension = gltf_extension(gltf, texture, EXTENSIONS[i]);
        const size_t image = gltf_index(gltf, extension, "source", "images");
        if (image != NO_ITEM) {
            return image;
        }
    }
    return gltf_index(gltf, texture, "source", "images");
}

const json_object *gltf_read_map(Gltf *gltf, const json_object *owner, const char *key,
                                 TextureRequest request, Map *map) {
    const json_object *info = gltf_object(gltf, owner, key);
    const size_t index = gltf_index(gltf, info, "index", "textures");
    if (!info || !gltf_require(gltf, info, "index") || gltf->failed) {
        return NULL;
    }
    const json_object *texture = gltf_item(gltf, "textures", index);
    const size_t image = choose_image(gltf, texture);
    const json_object *transform = gltf_extension(gltf, info, "KHR_texture_transform");
    const size_t set = gltf_size(gltf, transform, "texCoord", gltf_size(gltf, info, "texCoord", 0));
    if (set > 1) {
        gltf_warn(gltf, "maps on a third set of texture coordinates, or a later one, are left off");
    } else if (image != NO_ITEM) {
        map->sampling.uv_set = (int)set;
        read_sampler(gltf, texture, &map->sampling);
        map->texture = request_image(gltf, image, request);
    }
    return info;
}
