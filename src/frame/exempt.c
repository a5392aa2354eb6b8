// This follows shadow_parallel and the hard and PCF filters in shaders/, with margins for rounding.
#include "frame/exempt.h"

#include "base/workers.h"
#include "frame/cull.h"
#include "frame/gauge.h"
#include "frame/sieve.h"

#include <string.h>

// In texels: how far a lookup steps towards the eye, and how far round it the filter reads, with a
// little to spare.
#define STEP_OUT 2.5F
#define FILTER_REACH 2.05F
// The cosine, to the way that light travels, from which a normal surely faces away.
#define AWAY 0.05F
// Steeper or larger triangles are not judged. The second bounds the work for each.
#define MOST_STEEPNESS 20.0F
enum { MOST_TEXELS = 4096 };

enum { SHARE_TRIANGLES = 4096 }; // that a thread takes at a time

static const ShadowMap *map_of(const Frame *frame, const Light *light) {
    return &frame->shadow_maps.items[light->first_map];
}

static bool lights_suit(const Frame *frame) {
    bool any = false;
    for (size_t i = 0; i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        if (light->shadow != SHADOW_NONE &&
            !(light->shadow == SHADOW_PARALLEL && light->filter != SHADOW_SOFT && light->lasts &&
              map_of(frame, light)->needed)) {
            return false;
        }
        any |= light->shadow != SHADOW_NONE;
    }
    // Under the other rule, shadows also dim what faces away.
    return any && frame->surround.rule != LIGHT_RULE_MAX;
}

// A multisampled pixel's centre may lie far off its triangle. With depths first, batches are
// trimmed and number their triangles anew.
static bool picture_suits(const Frame *frame) {
    return frame->image.antialias != ANTIALIAS_MSAA && frame->display.mode == DRAW_SOLID &&
           !frame->depths_first;
}

bool exempt_suits(const Frame *frame, const Batch *batch) {
    return picture_suits(frame) && batch->instance_count == 1 && sieve_suits(frame, batch) &&
           sieve_may_reorder(batch) && draw_is_shadowed(frame, batch->draw) &&
           !cull_shows_backs(frame, batch) && lights_suit(frame);
}

Hash exempt_frame_hash(const Frame *frame) {
    Hash hash = 0;
    for (size_t i = 0; i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        if (light->shadow != SHADOW_NONE) {
            const float terms[] = {light->bias, light->slope_bias, light->texel};
            hash = HASH_VALUE(HASH_VALUE(hash, terms), map_of(frame, light)->hash);
        }
    }
    return hash;
}

Hash exempt_batch_hash(const Batch *batch) {
    return HASH_VALUE(batch->mesh->hash, batch->draw->world);
}

// A mesh as a light has it.
typedef struct {
    const Mesh *mesh;
    const Light *light;
    mat4s to_light, to_normals;
    float stretch; // the most that a bulge is lengthened by
    bool mirrored;
    vec2s low;    // the map's corner
    vec2s texels; // in a unit of length
    int size[2];
    const float *depths;
    bool *exempt;
} Judge;

// How far from its triangle a lookup may land, as a length.
static float stray_of(const Judge *judge, float facing, float bulge) {
    return STEP_OUT * judge->light->texel * facing + bulge * judge->stretch;
}

static vec2s texel_at(const Judge *judge, vec3s point) {
    return glms_vec2_mul(glms_vec2_sub(glms_vec2(point), judge->low), judge->texels);
}

static Judge judge_for(const Frame *frame, const Light *light, const Batch *batch) {
    const View *view = &map_of(frame, light)->pass.view;
    Judge judge = {.mesh = batch->mesh,
                   .light = light,
                   .to_light = view_matrix(view, batch->draw->world),
                   .stretch = stretch_of(batch->draw->world),
                   .mirrored = batch->mirrored,
                   .size = {view->width, view->height},
                   .low = view->low,
                   .texels = view_pixels_per_unit(view)};
    judge.to_normals = glms_mat4_transpose(glms_mat4_inv(judge.to_light));
    return judge;
}

typedef struct {
    int first[2], size[2];
} TexelBox;

// The texels that a triangle's lookups may read. It is at least four wide.
typedef struct {
    TexelBox box;
    // Within the box and counted from its first texel, those where no lane of
    // x * across + y * down is above `most`: a lane for each edge.
    Four across, down, most;
} Footprint;

// False if it is too large, or not all in the map. The corners run counter-clockwise on the map.
static bool find_footprint(const Judge *judge, const vec2s at[3], float stray, Footprint *print) {
    const vec2s reach = glms_vec2_adds(glms_vec2_scale(judge->texels, stray), FILTER_REACH);
    TexelBox *box = &print->box;
    for (int i = 0; i < 2; i++) {
        const float low = glm_min(at[0].raw[i], glm_min(at[1].raw[i], at[2].raw[i])) - reach.raw[i];
        const float high =
            glm_max(at[0].raw[i], glm_max(at[1].raw[i], at[2].raw[i])) + reach.raw[i];
        // Lookups nearer to the map's edge are moved inwards.
        if (!(low >= 0 && high + 1 <= (float)judge->size[i])) {
            return false;
        }
        box->first[i] = (int)(low + 0.5F);
        box->size[i] = (int)(high + 0.5F) - box->first[i];
    }
    const vec2s origin = {{(float)box->first[0] + 0.5F, (float)box->first[1] + 0.5F}};
    for (int i = 0; i < 3; i++) {
        const vec2s edge = glms_vec2_sub(at[(i + 1) % 3], at[i]);
        const vec2s outwards = {{-edge.y, edge.x}};
        print->across[i] = outwards.x;
        print->down[i] = outwards.y;
        print->most[i] = glms_vec2_dot(outwards, glms_vec2_sub(at[i], origin)) +
                         FILTER_REACH * (fabsf(outwards.x) + fabsf(outwards.y)) +
                         stray * glms_vec2_norm(glms_vec2_mul(outwards, judge->texels));
    }
    return box->size[0] * box->size[1] <= MOST_TEXELS;
}

static bool any_is_read(const Footprint *print, FourInts chosen, int x, int y) {
    bool any = false;
    for (int i = 0; i < 4; i++) {
        any |= chosen[i] &&
               !four_any(print->across * (float)(x + i) + print->down * (float)y > print->most);
    }
    return any;
}

// Whether none of its texels is nearer to the light than a plane, given at the box's first texel.
static bool is_below(const Judge *judge, const Footprint *print, float plane, vec2s rise) {
    const TexelBox box = print->box;
    const size_t stride = (size_t)judge->size[0];
    const float *row = judge->depths + (size_t)box.first[1] * stride + box.first[0];
    for (int y = 0; y < box.size[1]; y++, row += stride) {
        const Four top = (Four){0, 1, 2, 3} * rise.x + (plane + rise.y * (float)y);
        for (int next = 0; next < box.size[0]; next += 4) {
            const int x = next + 4 < box.size[0] ? next : box.size[0] - 4;
            Four depths;
            memcpy(&depths, row + x, sizeof depths);
            const FourInts above = depths > top + rise.x * (float)x;
            if (four_any(above) && any_is_read(print, above, x, y)) {
                return false;
            }
        }
    }
    return true;
}

// A lookup starts on or before the triangle's plane, and holds texels against that plane or more.
static bool is_lit(const Judge *judge, const vec3s corners[3], vec3s face, float bulge) {
    const vec2s slope = {{face.x / face.z, face.y / face.z * judge->texels.x / judge->texels.y}};
    const float steepness = fabsf(slope.x) + fabsf(slope.y);
    const vec2s at[] = {texel_at(judge, corners[0]), texel_at(judge, corners[1]),
                        texel_at(judge, corners[2])};
    Footprint print = {0};
    if (!(steepness < MOST_STEEPNESS) ||
        !find_footprint(judge, at, stray_of(judge, -face.z, bulge), &print)) {
        return false;
    }
    const float rounding = 0.25F + steepness / 32; // in texels, for the shader's depths and slopes
    const float bias = judge->light->bias + judge->light->slope_bias * steepness - rounding;
    const float rise = slope.x * ((float)print.box.first[0] + 0.5F - at[0].x) +
                       slope.y * ((float)print.box.first[1] + 0.5F - at[0].y);
    const View *space = &judge->light->space;
    const float scale = 1 / (space->far - space->near);
    const float unit = scale / judge->texels.x;
    return is_below(judge, &print, (space->far - corners[0].z) * scale + (rise + bias) * unit,
                    glms_vec2_scale(slope, unit));
}

static bool is_exempt(const Judge *judge, const uint32_t indices[3]) {
    vec3s corners[3];
    for (int i = 0; i < 3; i++) {
        corners[judge->mirrored ? 2 - i : i] =
            glms_mat4_mulv3(judge->to_light, judge->mesh->positions[indices[i]], 1);
    }
    const vec3s across = glms_vec3_cross(glms_vec3_sub(corners[1], corners[0]),
                                         glms_vec3_sub(corners[2], corners[0]));
    const vec3s face = glms_vec3_scale(across, 1 / glms_vec3_norm(across));
    bool away = face.z > AWAY;
    float bulge = 0;
    for (int i = 0; i < 3; i++) {
        const vec4s own = judge->mesh->normals[indices[i]];
        const vec3s normal = glms_mat4_mulv3(judge->to_normals, glms_vec3(own), 0);
        if (!(glms_vec3_dot(normal, face) > 0)) {
            return false;
        }
        away &= normal.z > AWAY * glms_vec3_norm(normal);
        bulge = glm_max(bulge, own.w);
    }
    return away || (face.z < 0 && is_lit(judge, corners, face, bulge));
}

static void narrow_share(void *context, size_t share) {
    const Judge *judge = context;
    const size_t count = mesh_triangle_count(judge->mesh);
    for (size_t i = share * SHARE_TRIANGLES; i < (share + 1) * SHARE_TRIANGLES && i < count; i++) {
        judge->exempt[i] = judge->exempt[i] && is_exempt(judge, judge->mesh->indices + 3 * i);
    }
}

void exempt_narrow(const Frame *frame, const Light *light, const Batch *batch, const float *depths,
                   bool *exempt) {
    Judge judge = judge_for(frame, light, batch);
    judge.depths = depths;
    judge.exempt = exempt;
    workers_run(mesh_triangle_count(judge.mesh) / SHARE_TRIANGLES + 1, narrow_share, &judge);
}
