#include "api/supply.h"

#include "api/call.h"
#include "api/mesh_desc.h"
#include "base/files/locate.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

bool supply_mesh(AssetStore *store, const char *anchor, const gnomon_mesh_desc *desc,
                 Error *error) {
    if (!REQUIRE_ARGUMENT(desc->name && *desc->name, error, "a mesh from memory has no name")) {
        return false;
    }
    SuppliedModel supplied = {locate_scene_file(anchor, desc->name), calloc(1, sizeof(Model))};
    if (((supplied.path && supplied.model) || FAIL_MEMORY(error)) &&
        model_from_mesh_desc(supplied.model, desc, error) &&
        (ARRAY_PUSH(&store->supplied, supplied) || FAIL_MEMORY(error))) {
        return true;
    }
    error_prefix(error, "the mesh \"%.200s\"", desc->name);
    supplied_model_destroy(&supplied);
    return false;
}

bool supply_texture(AssetStore *store, const char *anchor, const gnomon_texture_desc *desc,
                    Error *error) {
    static atomic_long serials;
    if (!REQUIRE_ARGUMENT(desc->name && *desc->name, error, "a texture from memory has no name")) {
        return false;
    }
    SuppliedImage supplied = {locate_scene_file(anchor, desc->name), calloc(1, sizeof(Image)),
                              ++serials};
    if (((supplied.path && supplied.image) || FAIL_MEMORY(error)) &&
        REQUIRE_ARGUMENT(desc->pixels, error, "its pixels are NULL") &&
        image_create(supplied.image, desc->width, desc->height, error) &&
        (ARRAY_PUSH(&store->textures.supplied, supplied) || FAIL_MEMORY(error))) {
        memcpy(supplied.image->pixels, desc->pixels, image_size_in_bytes(supplied.image));
        return true;
    }
    error_prefix(error, "the texture \"%.200s\"", desc->name);
    supplied_image_destroy(&supplied);
    return false;
}

void supply_end_mesh(AssetStore *store, bool keep) {
    SuppliedModel *items = store->supplied.items;
    const size_t last = store->supplied.count - 1;
    for (size_t i = last + !keep; i-- > 0;) {
        if (strcmp(items[i].path, items[last].path) == 0) {
            supplied_model_destroy(&items[i]);
            items[i] = items[--store->supplied.count];
            return;
        }
    }
}

void supply_end_texture(AssetStore *store, bool keep) {
    SuppliedImage *items = store->textures.supplied.items;
    const size_t last = store->textures.supplied.count - 1;
    for (size_t i = last + !keep; i-- > 0;) {
        if (strcmp(items[i].path, items[last].path) == 0) {
            supplied_image_destroy(&items[i]);
            items[i] = items[--store->textures.supplied.count];
            return;
        }
    }
}
