// Follows paths of diffuse bounces. After its first bounce a path treats every surface as matte,
// in its base colour. That keeps the energy, and leaves out caustics.
#pragma once

#include "trace/emitters.h"
#include "trace/radiance_cache.h"

// All that rays need to know of a frame. A zeroed one is empty.
typedef struct {
    Surfaces surfaces;
    Emitters emitters;
    RadianceCache cache;
} RayScene;

// One estimate of the light that falls on a point from the sky, from emissive surfaces, and from
// whatever the lights shine on. The sum of `along_ray` and `from_emitter` is what a white diffuse
// surface would show.
typedef struct {
    vec3s along_ray, direction;
    float distance; // To what the ray hit; infinite for the sky.
    vec3s from_emitter, emitter_direction;
} Gathered;

// Estimates with consecutive indices and one seed are stratified.
Gathered paths_gather(const RayScene *scene, const SurfacePoint *point, uint32_t index,
                      uint32_t seed);

// Fills the radiance cache for the frame's camera, from about `count` points. Returns false when
// memory runs out.
bool paths_fill_cache(RayScene *scene, size_t count);

// What a surface reflects in all of uniform light, as a matte colour.
vec3s paths_albedo(const Shade *shade);

// Mirrors a direction that points under the triangle, as one chosen by the smooth normal may.
static inline vec3s above_face(const SurfacePoint *point, vec3s direction) {
    const float height = glms_vec3_dot(direction, point->face);
    return height < 0 ? vec3_add_scaled(direction, point->face, -2 * height) : direction;
}
