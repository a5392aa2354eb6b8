#include "frame/props.h"

static vec3s box_corners[] = {{{-1, -1, -1}}, {{1, -1, -1}}, {{-1, 1, -1}}, {{1, 1, -1}},
                              {{-1, -1, 1}},  {{1, -1, 1}},  {{-1, 1, 1}},  {{1, 1, 1}}};
static uint32_t box_indices[] = {0, 2, 1, 1, 2, 3, 4, 5, 6, 5, 7, 6, 0, 1, 4, 1, 5, 4,
                                 2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 3, 7, 5};
static vec3s quad_corners[] = {{{-1, -1, 0}}, {{1, -1, 0}}, {{-1, 1, 0}}, {{1, 1, 0}}};
static uint32_t quad_indices[] = {0, 1, 2, 1, 3, 2};

// Any two numbers serve as their hashes.
const Mesh prop_box = {.vertex_count = 8,
                       .index_count = 36,
                       .positions = box_corners,
                       .indices = box_indices,
                       .bounds = {{{-1, -1, -1}}, {{1, 1, 1}}},
                       .hash = 2};
const Mesh prop_quad = {.vertex_count = 4,
                        .index_count = 6,
                        .positions = quad_corners,
                        .indices = quad_indices,
                        .bounds = {{{-1, -1, 0}}, {{1, 1, 0}}},
                        .hash = 4};

bool props_add_box(Frame *frame, mat4s world, const FrameMaterial *material, bool receives) {
    const Draw draw = {.mesh = &prop_box,
                       .material = frame->materials.count,
                       .node = NO_NODE,
                       .world = world,
                       .bounds = bounds_transform(prop_box.bounds, world),
                       .receives = receives,
                       .changes = true,
                       .tint = {{1, 1, 1}}};
    return ARRAY_PUSH(&frame->materials, *material) && ARRAY_PUSH(&frame->layout.draws, draw);
}

bool props_add_markers(Frame *frame, const Stage *stage) {
    const View *camera = &frame->camera.view;
    for (size_t i = 0; i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        vec3s at = light->position;
        if (light->type == LIGHT_DIRECTIONAL) {
            at = glms_vec3_sub(bounds_center(stage->whole),
                               glms_vec3_scale(light->direction, bounds_radius(stage->whole) / 2));
        }
        const float depth = view_from_world(camera, at).z;
        const float picture = (camera->high.y - camera->low.y) * (camera->perspective ? depth : 1);
        const float half =
            (GIVEN(&frame->display, marker_size) ? frame->display.marker_size : picture / 50) / 2;
        if (half <= 0 || depth <= 2 * half) {
            continue;
        }
        FrameMaterial marker = {material_default()};
        marker.material.surface.shading = SHADING_UNLIT;
        marker.material.surface.alpha_mode = ALPHA_OPAQUE;
        marker.material.surface.color =
            glms_vec3_divs(light->color, fmaxf(glms_vec3_max(light->color), 1e-20F));
        marker.hash = material_hash(&marker.material);
        mat4s world = glms_scale_make(VEC3(half, half, half));
        world.col[3] = glms_vec4(at, 1);
        if (!props_add_box(frame, world, &marker, false)) {
            return false;
        }
    }
    return true;
}
