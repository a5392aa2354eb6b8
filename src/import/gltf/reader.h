// The state of reading one glTF file, and checked access to its JSON.
//
// The first failure fills in the error and sets `failed`. After that, getters still return harmless
// values. A sequence of calls therefore needs only one check of `failed`, before the results are
// used together.
#pragma once

#include "asset/model.h"
#include "base/files/json.h"

typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

typedef struct {
    size_t first_part, part_count, target_count;
} GltfMesh;

// What animation pointers change in one of the file's cameras, lights or materials.
typedef struct {
    size_t set; // 1 + the index in Hierarchy.property_sets, or 0 if nothing is animated
    bool emission, anisotropy;
} GltfAnimated;

typedef struct {
    const char *path;
    Model *model;
    TextureSet *textures;
    Warnings *warnings;
    Error *error;
    bool failed;

    Buffer text;     // the JSON
    Buffer glb;      // the whole file, if it is GLB
    Bytes bin_chunk; // the GLB file's BIN chunk
    json_object *root;
    size_t memory_budget; // bytes that may still be allocated
    Arena scratch;        // freed when the file has been read

    // Caches that are indexed as in the file, and filled on first use.
    Buffer *buffers;
    Bytes *views, *images;
    struct Accessor *accessors;
    size_t *materials; // 1 + the index in the model; the extra last item is the default material
    GltfMesh *meshes;

    // Indexed as in the file. Each is NULL unless a pointer animates one of its items.
    GltfAnimated *animated_cameras, *animated_lights, *animated_materials;
    size_t skipped_pointers;
} Gltf;

// Records an error at the member `key` of `object`, or at the object itself if `key` is NULL.
void gltf_fail(Gltf *gltf, const json_object *object, const char *key, const char *format, ...)
    PRINTF_LIKE(4);

#define GLTF_FAIL(...) (gltf_fail(__VA_ARGS__), false)

// Records the result of a call that fills gltf->error itself. Returns false if that call or any
// earlier one failed.
static inline bool gltf_check(Gltf *gltf, bool ok) {
    gltf->failed |= !ok;
    return !gltf->failed;
}

// Adds a warning about the file, unless it has been given already.
void gltf_warn(Gltf *gltf, const char *format, ...) PRINTF_LIKE(2);

// Raises the memory budget after `size` bytes of input have been read. A few bytes of glTF can ask
// for any amount of memory, so the budget is proportional to the size of the files.
void gltf_add_budget(Gltf *gltf, size_t size);

// Allocates zeroed memory within the budget, from `arena` or, if that is NULL, from the heap.
// Returns NULL after any failure.
void *gltf_alloc(Gltf *gltf, Arena *arena, size_t count, size_t item_size);

// As gltf_alloc, for memory that the model owns.
static inline void *gltf_alloc_in_model(Gltf *gltf, size_t count, size_t item_size) {
    return gltf_alloc(gltf, &gltf->model->hierarchy.arena, count, item_size);
}

// `index` may be NO_ITEM.
static inline GltfAnimated gltf_animated(const GltfAnimated *items, size_t index) {
    return items && index != NO_ITEM ? items[index] : (GltfAnimated){0};
}

// Stores the values that an animated item has at rest, and returns the model's copy of them.
// Returns NULL if the item is not animated.
const PropertySet *gltf_keep_properties(Gltf *gltf, GltfAnimated animated, const PropertySet *set);

// The getters below treat a NULL object as an empty one. A member of the wrong type is a failure.

json_object *gltf_object(Gltf *gltf, const json_object *object, const char *key);
json_object *gltf_array(Gltf *gltf, const json_object *object, const char *key);
json_object *gltf_extension(Gltf *gltf, const json_object *object, const char *name);
const char *gltf_string(Gltf *gltf, const json_object *object, const char *key); // or NULL
bool gltf_bool(Gltf *gltf, const json_object *object, const char *key);
float gltf_number(Gltf *gltf, const json_object *object, const char *key, float fallback);

// Reads an array of `count` numbers. If the member is absent, leaves `numbers` unchanged and
// returns false.
bool gltf_numbers(Gltf *gltf, const json_object *object, const char *key, float *numbers,
                  size_t count);

// Reads a non-negative integer below 2^40, so that sums and small multiples cannot overflow.
size_t gltf_size(Gltf *gltf, const json_object *object, const char *key, size_t fallback);

// Returns the index of a string member in the NULL-terminated `names`, or 0 if the member is
// absent.
int gltf_enum(Gltf *gltf, const json_object *object, const char *key, const char *const *names);

// Returns a copy of the object's "name", which the model owns, or "" if there is no name.
const char *gltf_name(Gltf *gltf, const json_object *object);

// Fails unless the member is present.
bool gltf_require(Gltf *gltf, const json_object *object, const char *key);

// Returns the length of one of the file's top-level arrays, such as "nodes".
size_t gltf_count(Gltf *gltf, const char *list);

// Returns the object at `index` in the array. Fails and returns NULL if that item is not an object.
json_object *gltf_at(Gltf *gltf, const json_object *array, size_t index);

// As the function above, for one of the file's top-level arrays.
json_object *gltf_item(Gltf *gltf, const char *list, size_t index);

// Reads a member that is an index below `count`. `what` names the indexed array in messages.
// Returns NO_ITEM if the member is absent or invalid.
size_t gltf_index_among(Gltf *gltf, const json_object *object, const char *key, size_t count,
                        const char *what);

// As the function above, for one of the file's top-level arrays.
size_t gltf_index(Gltf *gltf, const json_object *object, const char *key, const char *list);

// Reads item `at` of an array of indices below `count`. Fails and returns NO_ITEM if it is invalid.
size_t gltf_index_at(Gltf *gltf, const json_object *array, size_t at, size_t count,
                     const char *what);
