// What the readers of STL, PLY and OFF share in filling a Model.
#pragma once

#include "asset/model.h"
#include "import/stream.h"

// Returns a position relative to the model's origin, which the first finite position decides.
static inline vec3s local_position(Model *model, bool *has_origin, const double position[3]) {
    if (!*has_origin && isfinite(position[0] + position[1] + position[2])) {
        model->origin = VEC3(model_origin_for(position[0]), model_origin_for(position[1]),
                             model_origin_for(position[2]));
        *has_origin = true;
    }
    return VEC3((float)(position[0] - model->origin.x), (float)(position[1] - model->origin.y),
                (float)(position[2] - model->origin.z));
}

static inline bool is_finite_vector(vec3s v) {
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z);
}

// Appends an empty part, or returns NULL when memory runs out. `name` must outlive the model.
Part *parts_add(Model *model, const char *name, size_t material);

// Changes the default `material` into the file's material of that number. Returns false when memory
// runs out.
typedef bool MaterialSource(void *context, size_t number, bool has_uvs, Material *material);

// Turns each Part.material from the file's number into an index of Model.materials, which it fills.
// Parts with vertex colours get a white material. `source` may be NULL. Fails if there is no part.
bool parts_finish(Model *model, Stream *stream, MaterialSource *source, void *context);
