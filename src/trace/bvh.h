// Finds where rays meet a frame's triangles, with Embree's bounding volume hierarchies (BVHs).
#pragma once

#include "base/hash_map.h"
#include "frame/frame.h"

// The direction has length 1, and the ray covers the distances from `near` to `far`.
typedef struct {
    vec3s origin, direction;
    float near, far;
} Ray;

typedef struct {
    const Draw *draw;
    uint32_t triangle;
    float u, v; // The weights of the triangle's second and third corners.
    float distance;
    vec3s normal; // The triangle's own, turned to face the ray.
    bool front;   // Whether the ray meets the triangle's front.
    // The point that was hit, moved just far enough towards the ray that new rays can start there.
    vec3s position;
} Hit;

typedef struct {
    Hash hash;
    struct RTCSceneTy *scene;
    bool used;
} BvhPart;

// A zeroed Bvh is empty.
typedef struct {
    struct RTCDeviceTy *device;
    // Draws that keep still are merged into one part, which is the fastest to trace. The others are
    // instances of a part for each mesh. Parts are kept while frames go on using them.
    ARRAY(BvhPart) parts;
    HashMap part_index;
    ARRAY(const Draw *) merged, instanced;
    struct RTCSceneTy *instances; // NULL if all draws are merged.
    struct RTCSceneTy *root;
} Bvh;

// Makes the BVH hold the frame's triangles, and point into the frame.
bool bvh_update(Bvh *bvh, const Frame *frame, Error *error);
void bvh_destroy(Bvh *bvh);

// These take no notice of materials. Any number of threads may call them.
bool bvh_intersect(const Bvh *bvh, const Ray *ray, Hit *hit);
bool bvh_is_blocked(const Bvh *bvh, const Ray *ray);

static inline Ray ray_from(vec3s origin, vec3s direction) {
    return (Ray){origin, direction, 0, INFINITY};
}

static inline Ray ray_between(vec3s from, vec3s to) {
    const vec3s offset = glms_vec3_sub(to, from);
    const float length = glms_vec3_norm(offset);
    return (Ray){from, length > 0 ? glms_vec3_divs(offset, length) : VEC3(0, 1, 0), 0, length};
}
