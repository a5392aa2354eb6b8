#include "trace/surface.h"

#include "image/srgb.h"

#define READ_SLOTS                                                                                 \
    (1U << MAP_COLOR | 1U << MAP_SPECULAR | 1U << MAP_EMISSIVE | 1U << MAP_OPACITY |               \
     1U << MAP_NORMAL | 1U << MAP_METALLIC_ROUGHNESS | 1U << MAP_METALLIC | 1U << MAP_ROUGHNESS |  \
     1U << MAP_TRANSMISSION | 1U << MAP_GLOSSINESS)

static bool add_material(Surfaces *surfaces, const FrameMaterial *source, TexelHandoff *handoff,
                         Error *error) {
    const Surface *surface = &source->material.surface;
    RayMaterial material = {
        source,
        .see_through = surface->alpha_mode != ALPHA_OPAQUE || surface->shading == SHADING_SHADOW ||
                       source->features & FEATURE_TRANSMISSION,
        .emits = surface->shading == SHADING_UNLIT || glms_vec3_max(surface->emissive) > 0};
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const Texture *texture = material_texture(&source->material, slot);
        if (texture && READ_SLOTS >> slot & 1) {
            material.maps[slot] = texture_copies_get(&surfaces->textures, texture, handoff, error);
            if (!material.maps[slot]) {
                return false;
            }
        }
    }
    return ARRAY_PUSH(&surfaces->materials, material) || FAIL_MEMORY(error);
}

bool surfaces_update(Surfaces *surfaces, const Frame *frame, TexelHandoff *handoff, Error *error) {
    surfaces->frame = frame;
    surfaces->materials.count = 0;
    for (size_t i = 0; i < frame->materials.count; i++) {
        if (!add_material(surfaces, &frame->materials.items[i], handoff, error)) {
            return false;
        }
    }
    texture_copies_sweep(&surfaces->textures);
    surfaces->all_solid = true;
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        surfaces->all_solid &=
            draw->casts && !surfaces->materials.items[draw->material].see_through;
    }
    return bvh_update(&surfaces->bvh, frame, error);
}

void surfaces_destroy(Surfaces *surfaces) {
    bvh_destroy(&surfaces->bvh);
    texture_copies_destroy(&surfaces->textures);
    free(surfaces->materials.items);
    *surfaces = (Surfaces){0};
}

static const uint32_t *corners_of(const Hit *hit) {
    return hit->draw->mesh->indices + (size_t)hit->triangle * 3;
}

static vec4s interpolate(const vec4s *values, const Hit *hit) {
    const uint32_t *corners = corners_of(hit);
    vec4s sum = glms_vec4_scale(values[corners[0]], 1 - hit->u - hit->v);
    sum = glms_vec4_muladds(values[corners[1]], hit->u, sum);
    return glms_vec4_muladds(values[corners[2]], hit->v, sum);
}

SurfacePoint surface_point(const Hit *hit) {
    const Mesh *mesh = hit->draw->mesh;
    SurfacePoint point = {hit->position, hit->normal, hit->normal};
    if (!hit->draw->flat && !mesh->flat && !mesh->is_box) {
        const vec3s smooth =
            normal_to_world(&hit->draw->world, glms_vec3(interpolate(mesh->normals, hit)));
        const float agreement = glms_vec3_dot(smooth, hit->normal);
        if (fabsf(agreement) > 0.01F) {
            point.normal = glms_vec3_scale(smooth, copysignf(1, agreement));
        }
    }
    return point;
}

// How far the UVs move over one unit of the world, on average over the triangle.
static float uv_density(const Hit *hit, vec2s uv_u, vec2s uv_v) {
    const uint32_t *corners = corners_of(hit);
    const vec3s *positions = hit->draw->mesh->positions;
    vec3s edges[2];
    for (int i = 0; i < 2; i++) {
        edges[i] = glms_mat4_mulv3(
            hit->draw->world, glms_vec3_sub(positions[corners[i + 1]], positions[corners[0]]), 0);
    }
    const float area = glms_vec3_norm(glms_vec3_cross(edges[0], edges[1]));
    return area > 0 ? sqrtf(fabsf(glms_vec2_cross(uv_u, uv_v)) / area) : 0;
}

// Leaves `value` as it is, and returns false, if there is no such map or there are no UVs for it.
static bool read_map(const RayMaterial *material, MapSlot slot, const Hit *hit, float width,
                     vec4s *value) {
    if (!material->maps[slot]) {
        return false;
    }
    const Mesh *mesh = hit->draw->mesh;
    const Sampling *sampling = &material->source->material.maps[slot].sampling;
    const vec2s *uvs = sampling->uv_set && mesh->second_uvs ? mesh->second_uvs : mesh->uvs;
    if (!uvs) {
        return false;
    }
    const uint32_t *corners = corners_of(hit);
    const vec2s along_u = glms_vec2_sub(uvs[corners[1]], uvs[corners[0]]);
    const vec2s along_v = glms_vec2_sub(uvs[corners[2]], uvs[corners[0]]);
    const vec2s uv =
        glms_vec2_muladds(along_v, hit->v, glms_vec2_muladds(along_u, hit->u, uvs[corners[0]]));
    *value = texture_copy_sample(material->maps[slot], sampling, uv,
                                 isinf(width) ? width : width * uv_density(hit, along_u, along_v));
    return true;
}

static vec4s map_or_white(const RayMaterial *material, MapSlot slot, const Hit *hit, float width) {
    vec4s value = {{1, 1, 1, 1}};
    read_map(material, slot, hit, width, &value);
    return value;
}

static vec3s base_color(const RayMaterial *material, const Hit *hit, float width) {
    vec3s color = glms_vec3_mul(material->source->material.surface.color, hit->draw->tint);
    color = glms_vec3_mul(color, glms_vec3(map_or_white(material, MAP_COLOR, hit, width)));
    const vec4s *colors = hit->draw->mesh->colors;
    return colors ? glms_vec3_mul(color, glms_vec3(interpolate(colors, hit))) : color;
}

static vec2s metallic_roughness(const RayMaterial *material, const Hit *hit, float width) {
    const Surface *surface = &material->source->material.surface;
    vec4s texel;
    if (!read_map(material, MAP_METALLIC_ROUGHNESS, hit, width, &texel)) {
        texel.y = map_or_white(material, MAP_ROUGHNESS, hit, width).x;
        texel.z = map_or_white(material, MAP_METALLIC, hit, width).x;
    }
    return (vec2s){
        {glm_clamp_zo(surface->metallic * texel.z), glm_clamp_zo(surface->roughness * texel.y)}};
}

static vec3s mapped_normal(const RayMaterial *material, const Hit *hit, vec3s normal, float width) {
    vec4s texel;
    if (!hit->draw->mesh->tangents || isinf(width) ||
        !read_map(material, MAP_NORMAL, hit, width, &texel)) {
        return normal;
    }
    const Material *source = &material->source->material;
    const vec2s flip = source->maps[MAP_NORMAL].sampling.scale;
    const float side = hit->front ? 1 : -1;
    const vec4s stored = interpolate(hit->draw->mesh->tangents, hit);
    vec3s tangent = glms_mat4_mulv3(hit->draw->world, glms_vec3(stored), 0);
    tangent = normalize_or(vec3_add_scaled(tangent, normal, -glms_vec3_dot(normal, tangent)),
                           glms_vec3_zero());
    const vec3s bitangent = glms_vec3_scale(glms_vec3_cross(normal, tangent),
                                            copysignf(1, stored.w) * handedness(&hit->draw->world));
    const float strength = source->surface.normal_strength;
    vec3s bent = glms_vec3_scale(normal, glm_max(texel.z * 2 - 1, 1e-3F));
    bent =
        vec3_add_scaled(bent, tangent, (texel.x * 2 - 1) * strength * copysignf(1, flip.x) * side);
    bent = vec3_add_scaled(bent, bitangent, (texel.y * 2 - 1) * strength * copysignf(1, flip.y));
    return normalize_or(bent, normal);
}

static vec3s specular_color(const RayMaterial *material, const Hit *hit, float width) {
    return glms_vec3_mul(material->source->material.surface.specular,
                         glms_vec3(map_or_white(material, MAP_SPECULAR, hit, width)));
}

static void shade_pbr(const RayMaterial *material, const Hit *hit, float width, Shade *shade) {
    const Surface *surface = &material->source->material.surface;
    const Factors *factors = &surface->factors;
    if (material->source->features & FEATURE_SPECULAR_GLOSSINESS) {
        shade->reflectance = glms_vec3_clamp(specular_color(material, hit, width), 0, 1);
        shade->metallic = glms_vec3_max(shade->reflectance);
        shade->roughness = glm_clamp_zo(
            1 - factors->glossiness * map_or_white(material, MAP_GLOSSINESS, hit, width).x);
    } else {
        const vec2s values = metallic_roughness(material, hit, width);
        const float ratio = (factors->ior - 1) / (factors->ior + 1);
        const float dielectric = glm_clamp_zo(ratio * ratio * factors->specular_factor);
        shade->metallic = values.x;
        shade->roughness = values.y;
        shade->reflectance =
            glms_vec3_lerp(glms_vec3_broadcast(dielectric), shade->diffuse, values.x);
    }
    shade->diffuse = glms_vec3_scale(shade->diffuse, 1 - shade->metallic);
}

Shade surface_shade(const Surfaces *surfaces, const Hit *hit, const SurfacePoint *point,
                    float width) {
    const RayMaterial *material = surfaces_material(surfaces, hit);
    const Surface *surface = &material->source->material.surface;
    Shade shade = {.roughness = 1, .normal = point->normal};
    if (surface->shading == SHADING_UNLIT) {
        return shade;
    }
    // A colour above 1 would make light at each bounce.
    shade.diffuse = glms_vec3_clamp(base_color(material, hit, width), 0, 1);
    shade.normal = mapped_normal(material, hit, point->normal, width);
    if (surface->shading == SHADING_PBR) {
        shade_pbr(material, hit, width, &shade);
    } else if (!isinf(width)) {
        shade.highlight = specular_color(material, hit, width);
        shade.roughness = sqrtf(sqrtf(2 / (surface->shininess + 2))); // As in surface.frag.
    }
    return shade;
}

vec3s surface_emission(const Surfaces *surfaces, const Hit *hit, float width) {
    const RayMaterial *material = surfaces_material(surfaces, hit);
    const Surface *surface = &material->source->material.surface;
    vec4s texel = glms_vec4_broadcast(material->maps[MAP_EMISSIVE] ? 0 : 1);
    read_map(material, MAP_EMISSIVE, hit, width, &texel);
    const vec3s emission = glms_vec3_mul(surface->emissive, glms_vec3(texel));
    return surface->shading == SHADING_UNLIT
               ? glms_vec3_add(emission, base_color(material, hit, width))
               : emission;
}

float surface_coverage(const Surfaces *surfaces, const Hit *hit, float width) {
    const RayMaterial *material = surfaces_material(surfaces, hit);
    const Surface *surface = &material->source->material.surface;
    if (surface->shading == SHADING_SHADOW || surface->alpha_mode == ALPHA_OPAQUE) {
        return surface->shading != SHADING_SHADOW;
    }
    const vec4s color = map_or_white(material, MAP_COLOR, hit, width);
    vec4s opacity = {{color.w}};
    read_map(material, MAP_OPACITY, hit, width, &opacity);
    const vec4s *colors = hit->draw->mesh->colors;
    float alpha = surface->opacity * opacity.x * (colors ? interpolate(colors, hit).w : 1);
    if (surface->black_key > 0 &&
        luminance_of(glms_vec3(color)) < srgb_to_linear(surface->black_key)) {
        alpha = 0;
    }
    return surface->alpha_mode == ALPHA_MASK ? (float)(alpha >= surface->alpha_cutoff)
                                             : glm_clamp_zo(alpha);
}

float surface_glass(const Surfaces *surfaces, const Hit *hit, vec3s *tint) {
    const RayMaterial *material = surfaces_material(surfaces, hit);
    const Factors *factors = &material->source->material.surface.factors;
    *tint = VEC3(1, 1, 1);
    if (!(material->source->features & FEATURE_TRANSMISSION)) {
        return 0;
    }
    *tint = glms_vec3_clamp(base_color(material, hit, WIDE_BEAM), 0, 1);
    if (material->source->features & FEATURE_VOLUME) {
        const float depth = factors->attenuation_distance > 0
                                ? factors->thickness * max_scale_of(hit->draw->world) /
                                      factors->attenuation_distance
                                : 0;
        // The material describes the whole way through, which crosses two faces.
        const float share = mesh_is_planar(hit->draw->mesh) ? 1 : 0.5F;
        for (int i = 0; i < 3; i++) {
            tint->raw[i] =
                powf(tint->raw[i] * powf(factors->attenuation_color.raw[i], depth), share);
        }
    }
    return glm_clamp_zo(factors->transmission *
                        map_or_white(material, MAP_TRANSMISSION, hit, WIDE_BEAM).x) *
           (1 - metallic_roughness(material, hit, WIDE_BEAM).x);
}
