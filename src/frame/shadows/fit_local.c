// Shadow maps for point, spot and area lights. Each face of the cube map, or the single face of a
// narrow spot light, is cropped to the casters in it. The texels that this saves are spent on a
// higher resolution, so a distant lamp gets as sharp a shadow as a near lamp.
#include "frame/shadows/fit.h"

// The cosine of the widest half-angle, about 50 degrees, that gets a single map. A wider cone would
// waste most of that map's texels at the rim, so it gets a cube map.
#define COS_WIDEST_CONE 0.64F
// The maximum number of texels per unit of x/z. A float could not address any more.
#define MAX_TEXEL_DENSITY 1e5F

// The axes match cube_face in shadow.glsl.
static View face_of(const View *space, int face) {
    const int axis = face / 2;
    const float sign = face % 2 ? -1 : 1;
    View view = *space;
    view.axes[0] = space->axes[(axis + 1) % 3];
    view.axes[1] = glms_vec3_scale(space->axes[(axis + 2) % 3], sign);
    view.axes[2] = glms_vec3_scale(space->axes[axis], sign);
    return view;
}

Bounds shadow_project(Bounds box, float limit) {
    if (bounds_is_empty(box) || box.max.z <= 0) {
        return BOUNDS_EMPTY;
    }
    const float near = fmaxf(box.min.z, box.max.z * 1e-6F);
    Bounds area = {0};
    for (int i = 0; i < 2; i++) {
        area.min.raw[i] = fmaxf(fminf(box.min.raw[i] / near, box.min.raw[i] / box.max.z), -limit);
        area.max.raw[i] = fminf(fmaxf(box.max.raw[i] / near, box.max.raw[i] / box.max.z), limit);
    }
    return bounds_is_empty(area) ? BOUNDS_EMPTY : area;
}

typedef struct {
    View view;
    Bounds all_times; // The area that casters cover at any time.
    Bounds current;   // `all_times`, extended by the casters at this moment.
    bool needed;
} Face;

static Face measure_face(const ShadowFit *fit, View view, float limit) {
    Face face = {.view = view};
    face.all_times = shadow_project(
        view_bounds_of(&view, fit->scene_bounds->moving, glms_mat4_identity()), limit);
    face.current = face.all_times;
    for (size_t i = 0; i < fit->casters->count; i++) {
        const Draw *draw = fit->casters->items[i];
        const Bounds area =
            shadow_project(view_bounds_of(&view, draw->mesh->bounds, draw->world), limit);
        face.current = bounds_union(face.current, area);
        face.all_times = draw->changes ? face.all_times : bounds_union(face.all_times, area);
    }
    for (size_t i = 0; i < fit->receivers->count && !face.needed; i++) {
        const Draw *draw = fit->receivers->items[i];
        const Bounds area =
            shadow_project(view_bounds_of(&view, draw->mesh->bounds, draw->world), limit);
        face.needed = !bounds_is_empty(bounds_intersection(area, face.current));
    }
    return face;
}

static float texel_density(const Face *faces, int count, float size) {
    float area = 0;
    float longest = 0;
    for (int i = 0; i < count; i++) {
        if (!bounds_is_empty(faces[i].all_times)) {
            const vec3s extent = bounds_size(faces[i].all_times);
            area += extent.x * extent.y;
            longest = fmaxf(longest, fmaxf(extent.x, extent.y));
        }
    }
    // Casters that fill the whole cube get three times as many texels as casters that fit in one
    // face.
    const float budget = size * size * glm_clamp(area / 4, 1, count > 1 ? 3 : 1);
    float density = fminf(fminf(sqrtf(budget / area), size * 2 / longest), MAX_TEXEL_DENSITY);
    for (int i = 0; i < count; i++) {
        while (!bounds_is_empty(faces[i].current) &&
               glms_vec3_max(bounds_size(faces[i].current)) * density > size * 2.5F) {
            density /= 2;
        }
    }
    return density;
}

static float near_plane(const ShadowFit *fit, vec3s position) {
    float nearest = bounds_is_empty(fit->scene_bounds->moving)
                        ? INFINITY
                        : bounds_distance(fit->scene_bounds->moving, position);
    for (size_t i = 0; i < fit->casters->count; i++) {
        nearest = fminf(nearest, bounds_distance(fit->casters->items[i]->bounds, position));
    }
    // The distance is halved because depth is measured along a face's axis, and can be as little as
    // 1 / sqrt(3) of the distance.
    return fmaxf(nearest / 2, bounds_radius(fit->scene_bounds->whole) * 1e-5F);
}

bool shadow_fit_local(const ShadowFit *fit, Light *light) {
    const bool spot = light->type == LIGHT_SPOT;
    const bool area = light->type == LIGHT_AREA;
    const bool cone = spot && light->cos_outer > COS_WIDEST_CONE;
    light->shadow = cone ? SHADOW_PERSPECTIVE : SHADOW_CUBE;
    light->space = (View){.origin = light->position,
                          .perspective = true,
                          .near = near_plane(fit, light->position),
                          .far = INFINITY};
    view_aim(&light->space, spot || area ? light->direction : VEC3(0, 0, -1),
             spot || area ? fit->scene_bounds->up : VEC3(0, 1, 0));
    const int count = cone ? 1 : 6;
    const float limit = cone ? tanf(acosf(light->cos_outer)) : 1;
    Face faces[6];
    for (int i = 0; i < count; i++) {
        faces[i] = measure_face(fit, cone ? light->space : face_of(&light->space, i), limit);
    }
    if (area) { // It gives no light backwards.
        faces[5].all_times = faces[5].current = BOUNDS_EMPTY;
    }
    float texel = 1 / texel_density(faces, count, fit->size);
    if (light->filter == SHADOW_SOFT) {
        // The filter has to span the angle that the emitter subtends from the nearest caster. If
        // the light is among the casters, that angle is unknown, so it is capped at about 7
        // degrees.
        texel = fmaxf(texel, fminf(light->source_size / (2 * light->space.near), 0.125F) /
                                 MAX_PENUMBRA_TEXELS);
    }
    light->texel = texel;
    for (int i = 0; i < count; i++) {
        ShadowMap map = {0};
        if (!bounds_is_empty(faces[i].current)) {
            map = shadow_map_covering(light, &faces[i].view, faces[i].current,
                                      (vec2s){{texel, texel}});
            map.needed = faces[i].needed;
        }
        if (!ARRAY_PUSH(&fit->frame->shadow_maps, map)) {
            return false;
        }
    }
    return true;
}
