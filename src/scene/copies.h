// Works out where the copies of a repeated or scattered object stand.
#pragma once

#include "base/arena.h"
#include "scene/keys/object_spec.h"

// How one copy differs from the object as it is written.
typedef struct {
    mat4s transform; // in the parent's space; if scattered, about the object's pivot
    float brightness;
} Copy;

// 1 for an object that asks for no copies.
size_t copies_count(const ObjectSpec *object);

// Makes that many, or leaves NULL for an object that asks for none.
bool copies_place(const ObjectSpec *object, vec3s up, Arena *arena, const Copy **copies,
                  Error *error);

// Fails if the objects, their children and all their copies are more than MAX_NODES, or more than
// MAX_BALLS of them bounce.
bool copies_check_total(const ObjectSpec *objects, size_t count, Error *error);

// The point of its parent's space that Copy.transform is about. Its keys must be animated already.
vec3s copies_center(const ObjectSpec *object);

// From a copy's own space to its parent's, given the object's transform. `copy` may be NULL.
mat4s copy_transform(const Copy *copy, mat4s transform, vec3s center);
