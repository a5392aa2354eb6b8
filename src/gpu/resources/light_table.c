#include "gpu/resources/light_table.h"

#include <assert.h>

typedef struct {
    vec4s position, direction, color, attenuation, shares, bias, axes[3], depth, cascades;
} GpuLight;

typedef struct {
    vec4s to_eye, camera_ahead, ambient, up, sky, ground, fog, fog_color, pixel_origin,
        normal_axes[3], surround_axes[3], harmonics[HARMONICS];
    GpuLight lights[MAX_LIGHTS];
} LightBlock;

typedef struct {
    vec4s to_texels, limits;
} GpuShadowMap;

static_assert(sizeof(LightBlock) == sizeof(vec4s[LIGHT_ROWS]) &&
                  sizeof(GpuShadowMap[MAX_SHADOW_MAPS]) == sizeof(vec4s[MAP_ROWS]),
              "tables.glsl has as many rows");
static_assert(sizeof(vec4s[LIGHT_ROWS]) <= 16384 && sizeof(vec4s[MAP_ROWS]) <= 16384,
              "OpenGL 3.3 promises uniform blocks of 16 KiB, and no more");

// Lights of one type, shadow kind and filter stand together, so that scenes with the same mix of
// lights, in whatever order, share their shaders.
enum {
    SHADOW_KINDS = SHADOW_CUBE + 1,
    FILTERS = SHADOW_SOFT + 1,
    GROUPS = (LIGHT_SPOT + 1) * SHADOW_KINDS * FILTERS
};

static int group_of(const Light *light) {
    const int filter = light->shadow == SHADOW_NONE ? 0 : (int)light->filter;
    return ((int)light->type * SHADOW_KINDS + (int)light->shadow) * FILTERS + filter;
}

static vec4s depth_terms(const Frame *frame, const Light *light) {
    const View *space = &light->space;
    // Passing through -1 to 1 rounds depths to the step of a float near 1.
    const float conversion = gl.ClipControl ? 0 : 1.2e-7F;
    if (space->perspective) {
        return (vec4s){{space->near, 0, conversion, light->texel}};
    }
    // Positions are floats, good to a few parts in ten million of the distances involved.
    const float reach = glms_vec3_distance(space->origin, frame->camera.view.origin) +
                        fmaxf(fabsf(space->near), fabsf(space->far));
    const float scale = 1 / (space->far - space->near);
    return (vec4s){{space->far, scale, reach * scale * 4e-7F + conversion, light->texel}};
}

static GpuLight pack_light(const Frame *frame, const Light *light) {
    const vec3s origin = light->type == LIGHT_DIRECTIONAL ? light->space.origin : light->position;
    GpuLight packed = {
        .position =
            glms_vec4(glms_vec3_sub(origin, frame->camera.view.origin), light->shadow_strength),
        .direction = glms_vec4(light->direction, light->cos_outer),
        .color = glms_vec4(light->color, 1 / fmaxf(light->cos_inner - light->cos_outer, 1e-7F)),
        .attenuation = glms_vec4(light->attenuation, light->range > 0 ? 1 / light->range : 0),
        .shares = {{light->ambient, light->specular, light->shininess, (float)light->squared_cone}},
        .bias = {{light->bias, light->slope_bias}},
        .cascades = {{(float)light->map_count, light->cascades.slope, light->cascades.least}},
    };
    if (light->shadow != SHADOW_NONE) {
        packed.depth = depth_terms(frame, light);
        packed.axes[0] = glms_vec4(light->space.axes[0], (float)light->first_map);
        packed.axes[1] = glms_vec4(light->space.axes[1], light->source);
        packed.axes[2] = glms_vec4(light->space.axes[2], 0);
    }
    return packed;
}

// Lookups count texels from the map's corner. They are kept within it, in pages, by the limits.
static GpuShadowMap pack_paged_map(const ShadowMap *map) {
    const PageGrid *grid = &map->pages;
    GpuShadowMap packed = {.to_texels = {{1, 1, 0, 0}}, .limits = {{0, (float)map->y, 0, 0}}};
    for (int i = 0; map->needed && i < 2; i++) {
        packed.to_texels.raw[i] = 1 / grid->texel.raw[i];
        packed.to_texels.raw[i + 2] = (float)(-grid->first[i] * grid->step);
        packed.limits.raw[i + 2] = (float)(grid->count[i] - 1);
    }
    return packed;
}

static GpuShadowMap pack_map(const ShadowMap *map) {
    if (map->paged) {
        return pack_paged_map(map);
    }
    if (!map->needed) {
        return (GpuShadowMap){.to_texels = {{1, 1, 0, 0}}, .limits = {{1, 1, 0, 0}}};
    }
    const View *view = &map->pass.view;
    const int corner[] = {map->x, map->y};
    const int size[] = {view->width, view->height};
    GpuShadowMap packed;
    for (int i = 0; i < 2; i++) {
        const double scale = size[i] / ((double)view->high.raw[i] - view->low.raw[i]);
        packed.to_texels.raw[i] = (float)scale;
        packed.to_texels.raw[i + 2] = (float)(corner[i] - view->low.raw[i] * scale);
        packed.limits.raw[i] = (float)corner[i];
        packed.limits.raw[i + 2] = (float)(corner[i] + size[i]);
    }
    return packed;
}

static void upload(const Gpu *gpu, GLuint table, const void *rows, size_t size) {
    const bool lights = table == TABLE_LIGHTS;
    const GLuint buffer = gpu->streams[lights ? STREAM_LIGHTS : STREAM_SHADOW_MAPS];
    gl.BindBufferBase(GL_UNIFORM_BUFFER, table, buffer);
    gl.BufferData(GL_UNIFORM_BUFFER, (GLsizeiptr)size, rows, GL_STREAM_DRAW);
    if (gl.has_slow_uniforms) {
        gl.ActiveTexture(GL_TEXTURE0 + (lights ? UNIT_LIGHT_TABLE : UNIT_MAP_TABLE));
        gl.BindTexture(GL_TEXTURE_BUFFER, gpu->tables[table]);
        gl.TexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, buffer);
    }
}

void light_blocks_upload(const Gpu *gpu, const Frame *frame, int factor) {
    const View *camera = &frame->camera.view;
    const FogSpec *fog = &frame->fog;
    LightBlock lights = {
        .to_eye = camera->perspective ? (vec4s){{0, 0, 0, 1}}
                                      : glms_vec4(glms_vec3_negate(camera->axes[2]), 0),
        .camera_ahead = glms_vec4(camera->axes[2], 0),
        .ambient = glms_vec4(frame->ambient_light.ambient, 0),
        .up = glms_vec4(frame->ambient_light.up, 0),
        .sky = glms_vec4(frame->ambient_light.sky, 0),
        .ground = glms_vec4(frame->ambient_light.ground, 0),
        .fog = {{fog->start,
                 fog->mode == FOG_LINEAR ? 1 / fmaxf(fog->end - fog->start, 1e-15F) : fog->density,
                 fog->power, fog->floor}},
        .pixel_origin = {{(float)(frame->tile_origin[0] * factor),
                          (float)(frame->tile_origin[1] * factor)}},
        .fog_color = glms_vec4(fog->color, 0),
    };
    for (int i = 0; i < 3; i++) {
        const vec3s of_camera = glms_vec3_scale(camera->axes[i], i == 0 ? 1 : -1);
        lights.normal_axes[i] = frame->image.normal_space == NORMALS_IN_CAMERA
                                    ? glms_vec4(of_camera, 0)
                                    : glms_mat4_identity().col[i];
        lights.surround_axes[i] = glms_vec4(frame->ambient_light.axes[i], 0);
    }
    for (int i = 0; frame->environment && i < HARMONICS; i++) {
        const float intensity = frame->ambient_light.intensity;
        lights.harmonics[i] =
            glms_vec4(glms_vec3_scale(frame->environment->harmonics[i], intensity), intensity);
    }
    size_t count = 0;
    for (int group = 0; group < GROUPS; group++) {
        for (size_t i = 0; i < frame->lights.count; i++) {
            if (group_of(&frame->lights.items[i]) == group) {
                lights.lights[count++] = pack_light(frame, &frame->lights.items[i]);
            }
        }
    }
    upload(gpu, TABLE_LIGHTS, &lights, sizeof lights);

    GpuShadowMap maps[MAX_SHADOW_MAPS] = {0};
    for (size_t i = 0; i < frame->shadow_maps.count; i++) {
        maps[i] = pack_map(&frame->shadow_maps.items[i]);
    }
    upload(gpu, TABLE_MAPS, maps, sizeof maps);
}

static bool is_usual(const Light *light) {
    return light->ambient == 0 && light->specular == 1 && light->shininess == 0 &&
           light->bias == DEFAULT_SHADOW_BIAS &&
           light->slope_bias == (float)DEFAULT_SHADOW_SLOPE_BIAS;
}

void light_runs_define(Buffer *defines, const Frame *frame, bool shadows) {
    static const char *const kinds[SHADOW_KINDS] = {"none", "parallel", "cascades", "cone", "cube"};
    int counts[GROUPS] = {0};
    bool usual = true;
    for (size_t i = 0; i < frame->lights.count; i++) {
        counts[group_of(&frame->lights.items[i])]++;
        usual &= is_usual(&frame->lights.items[i]);
    }
    if (usual) {
        buffer_printf(defines, "#define USUAL_BIASES vec2(%.9g, %.9g)\n", DEFAULT_SHADOW_BIAS,
                      DEFAULT_SHADOW_SLOPE_BIAS);
    }
    const bool clamped = frame->ambient_light.rule == LIGHT_RULE_MAX;
    shader_define(defines, "LIGHT_RULE_MAX", clamped);
    shader_define(defines, "RECEIVES", clamped && shadows);
    buffer_append_text(defines, "#define LIGHT_RUNS");
    for (int group = 0, first = 0; group < GROUPS; first += counts[group++]) {
        if (counts[group]) {
            buffer_printf(defines, " RUN(%d, %d, from_%s, shadow_%s, %d)", first,
                          first + counts[group], light_type_names[group / FILTERS / SHADOW_KINDS],
                          kinds[shadows ? group / FILTERS % SHADOW_KINDS : SHADOW_NONE],
                          group % FILTERS);
        }
    }
    buffer_append_text(defines, "\n");
}
