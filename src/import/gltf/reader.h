// The state of reading one glTF file, and checked access to its JSON.
//
// The first failure fills the error and raises `failed`. Getters then still return something
// harmless, so a run of them needs one check, before their values are relied on together.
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

typedef struct {
    const char *path;
    Model *model;
    TextureSet *textures;
    Warnings *warnings;
    Error *error;
    bool failed;

    Buffer text;      // the JSON
    Buffer container; // the whole of a binary file
    Bytes chunk;      // its own buffer
    json_object *root;
    size_t allowance; // bytes that may still be allocated
    Arena scratch;    // freed when the file has been read

    // By the file's own indices, and filled on first use.
    Buffer *buffers;
    Bytes *views, *images;
    struct Accessor *accessors;
    size_t *materials; // in the model, plus 1; after the last comes the default material
    GltfMesh *meshes;
} Gltf;

// Blames a member of `object`, or with a NULL key the object itself.
void gltf_blame(Gltf *gltf, const json_object *object, const char *key, const char *format, ...)
    PRINTF_LIKE(4);

#define GLTF_FAIL(...) (gltf_blame(__VA_ARGS__), false)

// For a call that fills gltf->error itself. False if that or anything before it failed.
static inline bool gltf_check(Gltf *gltf, bool ok) {
    gltf->failed |= !ok;
    return !gltf->failed;
}

// Adds a warning about the file, unless it has been given already.
void gltf_warn(Gltf *gltf, const char *format, ...) PRINTF_LIKE(2);

// A few bytes of glTF can ask for any amount of memory, so what a file may take depends on its
// size. This counts bytes that were read.
void gltf_earn(Gltf *gltf, size_t size);

// Zeroed memory from an arena, or with a NULL one from the heap. NULL after any failure.
void *gltf_alloc(Gltf *gltf, Arena *arena, size_t count, size_t item_size);

// The same, to last as long as the model.
static inline void *gltf_keep(Gltf *gltf, size_t count, size_t item_size) {
    return gltf_alloc(gltf, &gltf->model->hierarchy.arena, count, item_size);
}

// All these take a NULL object as an empty one. A member of the wrong type is a failure.

json_object *gltf_object(Gltf *gltf, const json_object *object, const char *key);
json_object *gltf_array(Gltf *gltf, const json_object *object, const char *key);
json_object *gltf_extension(Gltf *gltf, const json_object *object, const char *name);
const char *gltf_text(Gltf *gltf, const json_object *object, const char *key); // or NULL
bool gltf_switch(Gltf *gltf, const json_object *object, const char *key);
float gltf_number(Gltf *gltf, const json_object *object, const char *key, float fallback);

// Leaves `numbers` alone, and returns false, if the member is absent.
bool gltf_numbers(Gltf *gltf, const json_object *object, const char *key, float *numbers,
                  size_t count);

// A whole number below 2^40, so that sums and small multiples of them cannot overflow.
size_t gltf_size(Gltf *gltf, const json_object *object, const char *key, size_t fallback);

// The position of a text among `words`, which end with NULL; 0 if it is absent.
int gltf_word(Gltf *gltf, const json_object *object, const char *key, const char *const *words);

// A lasting copy of the object's "name", or "".
const char *gltf_name(Gltf *gltf, const json_object *object);

// Fails unless the member is there.
bool gltf_require(Gltf *gltf, const json_object *object, const char *key);

// The length of one of the file's lists, such as "nodes".
size_t gltf_count(Gltf *gltf, const char *list);

// The object at an index below the array's length. NULL, and a failure, if it is something else.
json_object *gltf_at(Gltf *gltf, const json_object *array, size_t index);

// The same for one of the file's lists.
json_object *gltf_item(Gltf *gltf, const char *list, size_t index);

// A member that is an index into `count` things, which `what` names. NO_ITEM if absent or wrong.
size_t gltf_index_among(Gltf *gltf, const json_object *object, const char *key, size_t count,
                        const char *what);

// The same for one of the file's lists.
size_t gltf_index(Gltf *gltf, const json_object *object, const char *key, const char *list);

// An item of an array of indices into `count` things. NO_ITEM, and a failure, if it is wrong.
size_t gltf_index_at(Gltf *gltf, const json_object *array, size_t at, size_t count,
                     const char *what);
