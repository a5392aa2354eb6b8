#include "gpu/assets.h"

const void *buffer_offset(size_t bytes) {
    return (const void *)bytes; // NOLINT(performance-no-int-to-ptr): never dereferenced
}

static GpuMesh upload_mesh(const Mesh *mesh) {
    const struct {
        const void *data;
        size_t floats;
    } streams[] = {
        [ATTRIBUTE_POSITION] = {mesh->positions, 3},
        [ATTRIBUTE_NORMAL] = {mesh->normals, 4},
        [ATTRIBUTE_UV] = {mesh->uvs, 2},
        [ATTRIBUTE_COLOR] = {mesh->colors, 4},
        [ATTRIBUTE_TANGENT] = {mesh->tangents, 4},
    };
    size_t total = 0;
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        total += streams[i].data ? streams[i].floats * sizeof(float) * mesh->vertex_count : 0;
    }
    GpuMesh uploaded;
    gl.GenVertexArrays(1, &uploaded.vertex_array);
    gl.GenBuffers(1, &uploaded.vertices);
    gl.GenBuffers(1, &uploaded.indices);
    gl.BindVertexArray(uploaded.vertex_array);
    gl.BindBuffer(GL_ARRAY_BUFFER, uploaded.vertices);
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
    gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER, uploaded.indices);
    gl.BufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(mesh->index_count * sizeof *mesh->indices),
                  mesh->indices, GL_STATIC_DRAW);
    return uploaded;
}

bool assets_bind_mesh(Assets *assets, const Mesh *mesh, GpuMesh *bound, Error *error) {
    const Hash key = mesh->hash + (mesh->tangents != NULL);
    size_t index = assets->meshes.count;
    if (!hash_map_find(&assets->mesh_index, key, &index)) {
        if (!ARRAY_RESERVE(&assets->meshes, 1) || !hash_map_add(&assets->mesh_index, key, index)) {
            return FAIL_MEMORY(error);
        }
        assets->meshes.items[assets->meshes.count++] = upload_mesh(mesh);
        if (!gl_check("uploading a mesh", error)) {
            return false;
        }
    }
    *bound = assets->meshes.items[index];
    gl.BindVertexArray(bound->vertex_array);
    return true;
}

// Levels that are too large for the driver are left out.
static void upload_levels(GLenum target, const Texture *texture) {
    const GLint format = texture->request.use == TEXTURE_COLOR ? GL_SRGB8_ALPHA8 : GL_RGBA8;
    GLint level = 0;
    for (const Image *image = texture->levels; image < texture->levels + texture->level_count;
         image++) {
        if (image->width <= gl.max_size && image->height <= gl.max_size) {
            gl.TexImage2D(target, level++, format, image->width, image->height, 0, GL_RGBA,
                          GL_UNSIGNED_BYTE, image->pixels);
        }
    }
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

// One picture, or the six of a cube.
static bool bind_texture(Assets *assets, const Texture *const *pictures, GLuint count,
                         Sampling sampling, GLuint unit, Error *error) {
    const GLenum kind = count == 1 ? GL_TEXTURE_2D : GL_TEXTURE_CUBE_MAP;
    Hash key = 0;
    for (GLuint i = 0; i < count; i++) {
        key = HASH_VALUE(key, pictures[i]->hash);
    }
    gl.ActiveTexture(GL_TEXTURE0 + unit);
    gl.BindSampler(unit, sampler_for(assets, sampling));
    size_t index = assets->textures.count;
    if (hash_map_find(&assets->texture_index, key, &index)) {
        gl.BindTexture(kind, assets->textures.items[index]);
        return true;
    }
    if (!ARRAY_RESERVE(&assets->textures, 1) || !hash_map_add(&assets->texture_index, key, index)) {
        return FAIL_MEMORY(error);
    }
    gl.GenTextures(1, &assets->textures.items[assets->textures.count++]);
    gl.BindTexture(kind, assets->textures.items[index]);
    for (GLuint i = 0; i < count; i++) {
        upload_levels(count == 1 ? GL_TEXTURE_2D : GL_TEXTURE_CUBE_MAP_POSITIVE_X + i, pictures[i]);
    }
    return gl_check("uploading a texture", error);
}

bool assets_bind_map(Assets *assets, const Map *map, GLuint unit, Error *error) {
    return bind_texture(assets, &map->texture, 1, map->sampling, unit, error);
}

bool assets_bind_cube(Assets *assets, const Texture *const faces[6], GLuint unit, Error *error) {
    return bind_texture(assets, faces, 6, (Sampling){.wrap = {WRAP_CLAMP, WRAP_CLAMP}}, unit,
                        error);
}

void assets_clear(Assets *assets) {
    for (size_t i = 0; i < assets->meshes.count; i++) {
        gl.DeleteVertexArrays(1, &assets->meshes.items[i].vertex_array);
        gl.DeleteBuffers(1, &assets->meshes.items[i].vertices);
        gl.DeleteBuffers(1, &assets->meshes.items[i].indices);
    }
    gl.DeleteTextures((GLsizei)assets->textures.count, assets->textures.items);
    gl.DeleteSamplers(COUNT_OF(assets->samplers), assets->samplers);
    free(assets->meshes.items);
    free(assets->textures.items);
    hash_map_free(&assets->mesh_index);
    hash_map_free(&assets->texture_index);
    *assets = (Assets){0};
}
