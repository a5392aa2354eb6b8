#include "frame/shadows/backdrop.h"

static bool is_box_or_flat(const Mesh *mesh) {
    return mesh->is_box || glms_vec3_min(bounds_size(mesh->bounds)) == 0;
}

// Inserts the draw into a list that is sorted from largest to smallest. The smallest draw drops
// out.
static void insert_by_size(const Draw *largest[BACKDROP_CANDIDATES], const Draw *draw) {
    for (int i = 0; i < BACKDROP_CANDIDATES && draw; i++) {
        if (!largest[i] || bounds_radius(draw->bounds) > bounds_radius(largest[i]->bounds)) {
            const Draw *smaller = largest[i];
            largest[i] = draw;
            draw = smaller;
        }
    }
}

static bool has_all_in_front(const Backdrop *face, const SceneState *state,
                             const SceneBounds *scene_bounds) {
    View plane = {.origin = face->point};
    view_aim(&plane, face->normal, scene_bounds->up);
    const float tolerance = -1e-5F * bounds_radius(face->draw->bounds);
    bool all_in_front =
        view_bounds_of(&plane, scene_bounds->moving, glms_mat4_identity()).min.z >= tolerance;
    for (size_t i = 0; all_in_front && i < state->draws.count; i++) {
        const Draw *other = &state->draws.items[i];
        all_in_front = other == face->draw || !other->receives ||
                       view_bounds_of(&plane, other->mesh->bounds, other->world).min.z >= tolerance;
    }
    return all_in_front;
}

static Backdrop face_of(const Draw *draw, int side) {
    const int axis = side / 2;
    const vec3s zero = glms_vec3_zero();
    const vec3s along = glms_vec3(draw->world.col[axis]);
    const vec3s across =
        glms_vec3_cross(normalize_or(glms_vec3(draw->world.col[(axis + 1) % 3]), zero),
                        normalize_or(glms_vec3(draw->world.col[(axis + 2) % 3]), zero));
    const bool flip = (glms_vec3_dot(across, along) < 0) != (side % 2 == 0);
    vec3s point = bounds_center(draw->mesh->bounds);
    point.raw[axis] = (side % 2 ? draw->mesh->bounds.max : draw->mesh->bounds.min).raw[axis];
    return (Backdrop){draw, glms_mat4_mulv3(draw->world, point, 1),
                      normalize_or(flip ? glms_vec3_negate(across) : across, zero)};
}

void backdrops_find(const SceneState *state, const SceneBounds *scene_bounds,
                    Backdrops *backdrops) {
    const Draw *largest[BACKDROP_CANDIDATES] = {0};
    for (size_t i = 0; i < state->draws.count; i++) {
        const Draw *draw = &state->draws.items[i];
        if (draw->casts && !draw->changes && is_box_or_flat(draw->mesh)) {
            insert_by_size(largest, draw);
        }
    }
    backdrops->count = 0;
    for (int i = 0; i < BACKDROP_CANDIDATES && largest[i]; i++) {
        for (int side = 0; side < 6; side++) {
            const Backdrop face = face_of(largest[i], side);
            if (glms_vec3_norm2(face.normal) > 0 && has_all_in_front(&face, state, scene_bounds)) {
                backdrops->faces[backdrops->count++] = face;
            }
        }
    }
}

bool backdrops_include(const Backdrops *backdrops, const Draw *draw, const Light *light) {
    for (const Backdrop *face = backdrops->faces; face < backdrops->faces + backdrops->count;
         face++) {
        if (face->draw == draw) {
            const vec3s to_light = light_type_has_position(light->type)
                                       ? glms_vec3_sub(light->position, face->point)
                                       : glms_vec3_negate(light->direction);
            if (glms_vec3_dot(to_light, face->normal) > 0) {
                return true;
            }
        }
    }
    return false;
}
