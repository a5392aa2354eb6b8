#include "gpu/draw.h"

#include "image/srgb.h"

static const char *const map_defines[MAP_COUNT] = {
    "COLOR_MAP",  "SPECULAR_MAP",           "EMISSIVE_MAP", "OPACITY_MAP",
    "NORMAL_MAP", "METALLIC_ROUGHNESS_MAP", "OCCLUSION_MAP"};

static bool bind_maps(Gpu *gpu, const Material *material, unsigned slots, Buffer *defines,
                      Error *error) {
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        if (slots >> slot & 1 && material_texture(material, slot)) {
            shader_define(defines, map_defines[slot], true);
            if (!assets_bind_map(&gpu->assets, &material->maps[slot], slot, error)) {
                return false;
            }
        }
    }
    return true;
}

static void set_material(const Program *program, const Material *material) {
    const Surface *surface = &material->surface;
    const vec4s color = glms_vec4(surface->color, surface->opacity);
    const vec4s specular = glms_vec4(surface->specular, surface->shininess);
    gl.Uniform4fv(program->color, 1, color.raw);
    gl.Uniform3fv(program->ambient, 1, surface->ambient.raw);
    gl.Uniform4fv(program->specular, 1, specular.raw);
    gl.Uniform3fv(program->emissive, 1, surface->emissive.raw);
    const vec4s cutoffs = {{surface->alpha_cutoff, srgb_to_linear(surface->black_key)}};
    gl.Uniform4fv(program->cutoffs, 1, cutoffs.raw);
    gl.Uniform1f(program->normal_strength, surface->normal_strength);
    vec4s transforms[MAP_COUNT];
    for (int slot = 0; slot < MAP_COUNT; slot++) {
        // Pictures are uploaded top row first, so v is turned over.
        const Sampling *sampling = &material->maps[slot].sampling;
        transforms[slot] = (vec4s){
            {sampling->scale.x, -sampling->scale.y, sampling->offset.x, 1 - sampling->offset.y}};
    }
    gl.Uniform4fv(program->map_transforms, MAP_COUNT, transforms[0].raw);
}

static void draw_instances(const Gpu *gpu, const Batch *batch, GLuint indices) {
    gl.BindBuffer(GL_ARRAY_BUFFER, gpu->streams[STREAM_INSTANCES]);
    for (GLuint row = 0; row < 4; row++) {
        const size_t offset = batch->first_instance * sizeof(Instance) + row * sizeof(vec4s);
        gl.VertexAttribPointer(ATTRIBUTE_WORLD + row, 4, GL_FLOAT, GL_FALSE, sizeof(Instance),
                               buffer_offset(offset));
    }
    gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices);
    gl.DrawElementsInstanced(GL_TRIANGLES, (GLsizei)batch->mesh->index_count, GL_UNSIGNED_INT,
                             buffer_offset(batch->first_index * sizeof(uint32_t)),
                             (GLsizei)batch->instance_count);
}

bool draw_batch(Gpu *gpu, const Frame *frame, const View *view, const Batch *batch,
                const char *fragment, unsigned slots, Buffer *defines, Error *error) {
    const Material *material = &frame->materials.items[batch->material].material;
    shader_define(defines, "VERTEX_COLORS", slots >> MAP_COLOR & 1 && batch->mesh->colors);
    shader_define(defines, "BLACK_KEY",
                  slots >> MAP_OPACITY & 1 && material->surface.black_key > 0);
    Program program;
    GpuMesh mesh;
    const bool ok =
        bind_maps(gpu, material, batch->mesh->uvs ? slots : 0, defines, error) &&
        shaders_use(&gpu->shaders, "surface.vert", fragment, defines, &program, error) &&
        assets_bind_mesh(&gpu->assets, batch->mesh, &mesh, error);
    buffer_free(defines);
    if (ok) {
        const mat4s projection = view_projection(view);
        gl.UniformMatrix4fv(program.projection, 1, GL_FALSE, projection.raw[0]);
        gl.Uniform1f(program.exposure, frame->image.exposure);
        gl.Uniform1f(program.gamma, frame->image.gamma);
        set_material(&program, material);
        draw_instances(gpu, batch, batch->blended ? gpu->streams[STREAM_INDICES] : mesh.indices);
    }
    return ok;
}

bool draw_effect(Gpu *gpu, const Frame *frame, const Batch *batch, Buffer *defines, Error *error) {
    static const char *const names[] = {"STEAM", "FIRE", "RAIN", "LIGHTNING"};
    const Effect *effect = &frame->materials.items[batch->material].effect;
    shader_define(defines, names[effect->type], true);
    Program program;
    GpuMesh mesh;
    if (!shaders_use(&gpu->shaders, "effect.vert", "effect.frag", defines, &program, error) ||
        !assets_bind_mesh(&gpu->assets, batch->mesh, &mesh, error)) {
        return false;
    }
    const mat4s projection = view_projection(&frame->camera.view);
    gl.UniformMatrix4fv(program.projection, 1, GL_FALSE, projection.raw[0]);
    gl.Uniform1f(program.exposure, frame->image.exposure);
    gl.Uniform4fv(program.effect, (sizeof *effect - offsetof(Effect, color)) / sizeof(vec4s),
                  effect->color.raw);
    draw_instances(gpu, batch, mesh.indices);
    return true;
}
