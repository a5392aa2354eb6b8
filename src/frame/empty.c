#include "frame/empty.h"

static bool has_something_to_draw(const Frame *frame) {
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Mesh *mesh = frame->state.draws.items[i].mesh;
        if (mesh->primitive != PRIMITIVE_TRIANGLES) {
            return true;
        }
        const float scale = 1 / fmaxf(bounds_radius(mesh->bounds), 1e-30F);
        for (const uint32_t *at = mesh->indices; at < mesh->indices + mesh->index_count; at += 3) {
            const vec3s a = glms_vec3_sub(mesh->positions[at[1]], mesh->positions[at[0]]);
            const vec3s b = glms_vec3_sub(mesh->positions[at[2]], mesh->positions[at[0]]);
            if (glms_vec3_norm2(
                    glms_vec3_cross(glms_vec3_scale(a, scale), glms_vec3_scale(b, scale))) > 0) {
                return true;
            }
        }
    }
    return false;
}

const char *frame_empty_reason(const Frame *frame) {
    if (frame->display.shadow_map) {
        return frame->atlas_width > 0 ? NULL : "that light has no shadow map at this moment";
    }
    if (frame->state.draws.count == 0) {
        return "there are no visible objects, so the picture is only background";
    }
    if (!has_something_to_draw(frame)) {
        return "no triangle has any area, so the picture is only background";
    }
    if (frame->camera.batch_count == 0) {
        return "no object is in the camera's view; `gnomon info` prints where they are";
    }
    bool any_light = frame->lights.count > 0 || frame->environment ||
                     glms_vec3_max(frame->ambient_light.ambient) > 0;
    for (size_t i = 0; i < frame->materials.count; i++) {
        const Surface *surface = &frame->materials.items[i].material.surface;
        any_light |= surface->shading == SHADING_UNLIT || glms_vec3_max(surface->emissive) > 0;
    }
    return any_light ? NULL
                     : "no light is on, so all objects are black; leave out \"lights\" for the "
                       "studio rig";
}
