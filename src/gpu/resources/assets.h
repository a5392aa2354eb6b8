// The GPU's copies of meshes and textures, uploaded when first drawn and found again by content.
#pragma once

#include "asset/material/material.h"
#include "asset/mesh/mesh.h"
#include "asset/texture/environment.h"
#include "base/hash_map.h"
#include "gpu/device/gl.h"

// As in surface.vert. An Instance takes four.
enum {
    ATTRIBUTE_POSITION,
    ATTRIBUTE_NORMAL,
    ATTRIBUTE_UV,
    ATTRIBUTE_COLOR,
    ATTRIBUTE_TANGENT,
    ATTRIBUTE_SECOND_UV,
    ATTRIBUTE_WORLD,
};

typedef struct {
    GLuint vertex_array, vertices, indices;
} GpuMesh;

typedef struct {
    ARRAY(GpuMesh) list;
    HashMap index;
} GpuMeshes;

// A zeroed one is empty.
typedef struct {
    GpuMeshes meshes, transients;
    ARRAY(GLuint) textures;
    HashMap texture_index;
    GLuint samplers[3 * 3 * 3 * 2]; // by wrap along u and v, filter, and mipmaps
} Assets;

// Binds the mesh's vertex array. The caller binds the indices and points the instance attributes.
bool assets_bind_mesh(Assets *assets, const Mesh *mesh, GpuMesh *bound, Error *error);

bool assets_bind_map(Assets *assets, const Map *map, GLuint unit, Error *error);

// The faces are squares of one size, in the order +X, -X, +Y, -Y, +Z, -Z.
bool assets_bind_cube(Assets *assets, const Texture *const faces[6], GLuint unit, Error *error);

// Its prefiltered levels or, if `finest`, the finest picture of it that there is and fits.
bool assets_bind_environment(Assets *assets, const Environment *environment, bool finest,
                             GLuint unit, Error *error);

// The table of environment_dfg_table.
bool assets_bind_dfg_table(Assets *assets, GLuint unit, Error *error);

// Frees the meshes that were bent for the last frame only.
void assets_start_frame(Assets *assets);

// Frees all; the Assets can be used again.
void assets_clear(Assets *assets);

// GL takes offsets into buffers as pointers.
const void *buffer_offset(size_t bytes);
