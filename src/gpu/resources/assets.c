#include "gpu/resources/assets.h"

#include "asset/material/sheen.h"
#include "base/stats.h"
#include "base/threads.h"

const void *buffer_offset(size_t bytes) {
    return (const void *)bytes; // NOLINT(performance-no-int-to-ptr): never dereferenced
}

void assets_upload_mesh(const Mesh *mesh, GlAsset *asset) {
    const struct {
        const void *data;
        size_t floats;
    } streams[] = {
        [ATTRIBUTE_POSITION] = {mesh->positions, 3},
        [ATTRIBUTE_NORMAL] = {mesh->normals, 4},
        [ATTRIBUTE_UV] = {mesh->uvs, 2},
        [ATTRIBUTE_COLOR] = {mesh->colors, 4},
        [ATTRIBUTE_TANGENT] = {mesh->tangents, 4},
        [ATTRIBUTE_SECOND_UV] = {mesh->second_uvs, 2},
    };
    size_t total = 0;
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        total += streams[i].data ? streams[i].floats * sizeof(float) * mesh->vertex_count : 0;
    }
    const Stat outer = stats_enter(STAT_UPLOAD);
    gl.GenVertexArrays(1, &asset->vertex_array);
    gl.GenBuffers(1, &asset->vertices);
    gl.GenBuffers(1, &asset->indices);
    gl.BindVertexArray(asset->vertex_array);
    gl.BindBuffer(GL_ARRAY_BUFFER, asset->vertices);
    gl.BufferData(GL_ARRAY_BUFFER, (GLsizeiptr)total, NULL, GL_STATIC_DRAW);
    size_t offset = 0;
    for (GLuint i = 0; i < COUNT_OF(streams); i++) {
        if (streams[i].data) {
            const size_t size = streams[i].floats * sizeof(float) * mesh->vertex_count;
            gl.BufferSubData(GL_ARRAY_BUFFER, (GLintptr)offset, (GLsizeiptr)size, streams[i].data);
            gl.VertexAttribPointer(i, (GLint)streams[i].floats, GL_FLOAT, GL_FALSE, 0,
                                   buffer_offset(offset));
            gl.EnableVertexAttribArray(i);
            offset += size;
        }
    }
    for (GLuint row = 0; row < 4; row++) {
        gl.EnableVertexAttribArray(ATTRIBUTE_WORLD + row);
        gl.VertexAttribDivisor(ATTRIBUTE_WORLD + row, 1);
    }
    gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER, asset->indices);
    gl.BufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(mesh->index_count * sizeof *mesh->indices),
                  mesh->indices, GL_STATIC_DRAW);
    stats_leave(outer);
}

bool assets_bind_mesh(Assets *assets, const Mesh *mesh, GLuint *indices, Error *error) {
    GlAsset *asset = gl_cache_get(mesh->transient ? &assets->transient : &assets->persistent,
                                  mesh->hash + (mesh->tangents != NULL));
    if (!asset) {
        return FAIL_MEMORY(error);
    }
    const bool is_new = !asset->vertex_array;
    if (is_new) {
        assets_upload_mesh(mesh, asset);
    }
    *indices = asset->indices;
    gl.BindVertexArray(asset->vertex_array);
    return !is_new || gl_check("uploading a mesh", error);
}

void assets_start_frame(Assets *assets, TexelHandoff *handoff) {
    gl_cache_clear(&assets->transient);
    assets->handoff = handoff;
}

// Levels that are too large for the driver are left out.
static void upload_levels(GLenum target, const Texture *texture) {
    GLint samples = texture->request.use == TEXTURE_COLOR ? GL_SRGB8_ALPHA8 : GL_RGBA8;
    GLenum layout = GL_RGBA;
    if (texture->packed) {
        samples = texture->packed == READS_RED ? GL_R8 : GL_RG8;
        layout = texture->packed == READS_RED ? GL_RED : GL_RG;
    }
    if (texture->packed == READS_GREEN_BLUE) {
        gl.TexParameteri(target, GL_TEXTURE_SWIZZLE_G, GL_RED);
        gl.TexParameteri(target, GL_TEXTURE_SWIZZLE_B, GL_GREEN);
    }
    const Stat outer = stats_enter(STAT_UPLOAD);
    GLint level = 0;
    for (const Image *image = texture->levels; image < texture->levels + texture->level_count;
         image++) {
        if (image->width <= gl.max_size && image->height <= gl.max_size) {
            gl.TexImage2D(target, level++, samples, image->width, image->height, 0, layout,
                          GL_UNSIGNED_BYTE, image->pixels);
        }
    }
    stats_leave(outer);
}

static GLuint sampler_for(Assets *assets, Sampling sampling) {
    static const GLint wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
    GLuint *sampler =
        &assets->samplers[((sampling.wrap[0] * 3 + sampling.wrap[1]) * 3 + sampling.filter) * 2 +
                          (sampling.no_mipmaps != 0)];
    if (!*sampler) {
        const GLint filter = sampling.filter == FILTER_NEAREST ? GL_NEAREST : GL_LINEAR;
        const GLint mipmapped =
            filter == GL_NEAREST ? GL_NEAREST_MIPMAP_LINEAR : GL_LINEAR_MIPMAP_LINEAR;
        gl.GenSamplers(1, sampler);
        gl.SamplerParameteri(*sampler, GL_TEXTURE_WRAP_S, wraps[sampling.wrap[0]]);
        gl.SamplerParameteri(*sampler, GL_TEXTURE_WRAP_T, wraps[sampling.wrap[1]]);
        gl.SamplerParameteri(*sampler, GL_TEXTURE_MAG_FILTER, filter);
        gl.SamplerParameteri(*sampler, GL_TEXTURE_MIN_FILTER,
                             sampling.no_mipmaps ? filter : mipmapped);
        if (sampling.filter == FILTER_ANISOTROPIC && gl.has_anisotropy) {
            gl.SamplerParameteri(*sampler, GL_TEXTURE_MAX_ANISOTROPY, 8);
        }
    }
    return *sampler;
}

// Binds the texture with this key. If there is none yet, it makes an empty one and sets *is_new.
static bool bind_by_key(Assets *assets, Hash key, GLenum kind, Sampling sampling, GLuint unit,
                        bool *is_new, Error *error) {
    GlAsset *asset = gl_cache_get(&assets->persistent, key);
    if (!asset) {
        return FAIL_MEMORY(error);
    }
    *is_new = !asset->texture;
    if (*is_new) {
        gl.GenTextures(1, &asset->texture);
    }
    gl.ActiveTexture(GL_TEXTURE0 + unit);
    gl.BindSampler(unit, sampler_for(assets, sampling));
    gl.BindTexture(kind, asset->texture);
    if (*is_new) {
        // Samplers override this, but it tells Mesa to make room for all levels at once. Otherwise
        // each is stored apart, and all are copied again when first drawn.
        gl.TexParameteri(kind, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    }
    return true;
}

static bool upload_texture(Assets *assets, GLenum target, const Texture *texture, Error *error) {
    if (texture->levels[0].pixels) {
        upload_levels(target, texture);
        return true;
    }
    Texture taken;
    if (!texel_handoff_take(assets->handoff, texture, &taken, error)) {
        return false;
    }
    upload_levels(target, &taken);
    texture_free_texels(&taken);
    return true;
}

// Binds one picture, or the six of a cube.
static bool bind_texture(Assets *assets, const Texture *const *pictures, GLuint count,
                         Sampling sampling, GLuint unit, Error *error) {
    Hash key = 0;
    for (GLuint i = 0; i < count; i++) {
        key = HASH_VALUE(key, pictures[i]->hash);
    }
    bool is_new = false;
    if (!bind_by_key(assets, key, count == 1 ? GL_TEXTURE_2D : GL_TEXTURE_CUBE_MAP, sampling, unit,
                     &is_new, error)) {
        return false;
    }
    for (GLuint i = 0; is_new && i < count; i++) {
        const GLenum target = count == 1 ? GL_TEXTURE_2D : GL_TEXTURE_CUBE_MAP_POSITIVE_X + i;
        if (!upload_texture(assets, target, pictures[i], error)) {
            return false;
        }
    }
    return !is_new || gl_check("uploading a texture", error);
}

bool assets_bind_environment(Assets *assets, const Environment *environment, bool full_resolution,
                             GLuint unit, Error *error) {
    full_resolution = full_resolution && environment->picture.pixels &&
                      environment->picture.width <= gl.max_size &&
                      environment->picture.height <= gl.max_size;
    const HdrImage *levels = full_resolution ? &environment->picture : environment->levels;
    const int count = full_resolution ? 1 : ENVIRONMENT_LEVELS;
    bool is_new = false;
    if (!bind_by_key(assets, environment->hash + full_resolution, GL_TEXTURE_2D,
                     (Sampling){.wrap = {WRAP_REPEAT, WRAP_CLAMP}}, unit, &is_new, error)) {
        return false;
    }
    for (int level = 0; is_new && level < count; level++) {
        gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, count - 1);
        gl.TexImage2D(GL_TEXTURE_2D, level, GL_RGBA32F, levels[level].width, levels[level].height,
                      0, GL_RGBA, GL_FLOAT, levels[level].pixels);
    }
    return !is_new || gl_check("uploading the environment", error);
}

enum { DFG_SIDE = 32 };
static vec2s dfg_table[DFG_SIDE * DFG_SIDE];

static void fill_dfg_table(void) {
    environment_dfg_table(dfg_table, DFG_SIDE);
}

static void upload_dfg_table_with_sheen(void) {
    vec4s table[DFG_SIDE * DFG_SIDE];
    for (int row = 0; row < DFG_SIDE; row++) {
        for (int column = 0; column < DFG_SIDE; column++) {
            const vec2s dfg = dfg_table[row * DFG_SIDE + column];
            const float sheen =
                sheen_albedo((float)column / (DFG_SIDE - 1), (float)row / (DFG_SIDE - 1));
            table[row * DFG_SIDE + column] = (vec4s){{dfg.x, dfg.y, sheen}};
        }
    }
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, DFG_SIDE, DFG_SIDE, 0, GL_RGBA, GL_FLOAT, table);
}

bool assets_bind_dfg_table(Assets *assets, bool with_sheen, GLuint unit, Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const Sampling sampling = {.wrap = {WRAP_CLAMP, WRAP_CLAMP}, .no_mipmaps = true};
    bool is_new = false;
    if (!bind_by_key(assets, hash_text(with_sheen, "DFG table"), GL_TEXTURE_2D, sampling, unit,
                     &is_new, error)) {
        return false;
    }
    if (is_new) {
        pthread_once(&once, fill_dfg_table);
    }
    if (is_new && with_sheen) {
        upload_dfg_table_with_sheen();
    } else if (is_new) {
        gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RG32F, DFG_SIDE, DFG_SIDE, 0, GL_RG, GL_FLOAT,
                      dfg_table);
    }
    return true;
}

bool assets_bind_map(Assets *assets, const Map *map, GLuint unit, Error *error) {
    return bind_texture(assets, &map->texture, 1, map->sampling, unit, error);
}

bool assets_bind_cube(Assets *assets, const Texture *const faces[6], GLuint unit, Error *error) {
    return bind_texture(assets, faces, 6, (Sampling){.wrap = {WRAP_CLAMP, WRAP_CLAMP}}, unit,
                        error);
}

void assets_clear(Assets *assets) {
    gl_cache_clear(&assets->persistent);
    gl_cache_clear(&assets->transient);
    gl.DeleteSamplers(COUNT_OF(assets->samplers), assets->samplers);
    *assets = (Assets){0};
}
