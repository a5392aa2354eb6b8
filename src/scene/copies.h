// Computes the placement of each copy of a repeated or scattered object.
#pragma once

#include "base/arena.h"
#include "scene/keys/object_spec.h"

// How one copy differs from the object as the scene file describes it.
typedef struct {
    mat4s transform; // in the parent's space; for a scattered copy, about the object's pivot
    float brightness;
} Copy;

// Returns the number of copies, which is 1 for an object without "repeat" or "scatter".
size_t copies_count(const ObjectSpec *object);

// Sets *copies to an array of copies_count(object) items, allocated in `arena`, or to NULL for an
// object without "repeat" or "scatter".
bool copies_place(const ObjectSpec *object, vec3s up, Arena *arena, const Copy **copies,
                  Error *error);

// Fails if the objects, their children and all their copies number more than MAX_NODES, or if more
// than MAX_BALLS of them bounce.
bool copies_check_total(const ObjectSpec *objects, size_t count, Error *error);

// Returns the point in the parent's space about which Copy.transform applies. The object's animated
// values must already be evaluated (see record_animate).
vec3s copies_center(const ObjectSpec *object);

// Returns the transform from a copy's local space to its parent's, given the object's own
// transform. `copy` may be NULL.
mat4s copy_transform(const Copy *copy, mat4s transform, vec3s center);
