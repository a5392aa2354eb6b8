// The GPU's copies of meshes and textures, uploaded when first drawn and found again by content.
#pragma once

#include "asset/material/material.h"
#include "asset/mesh/mesh.h"
#include "asset/texture/environment.h"
#include "asset/texture/handoff.h"
#include "gpu/resources/gl_cache.h"

// Vertex attribute locations. The last four hold an Instance.
enum {
    ATTRIBUTE_POSITION,
    ATTRIBUTE_NORMAL,
    ATTRIBUTE_UV,
    ATTRIBUTE_COLOR,
    ATTRIBUTE_TANGENT,
    ATTRIBUTE_SECOND_UV,
    ATTRIBUTE_WORLD,
    ATTRIBUTE_TINT = ATTRIBUTE_WORLD + 3,
};

// A zeroed one is empty.
typedef struct {
    GlCache persistent;
    GlCache transient;              // Meshes that were skinned or morphed for one frame.
    GLuint samplers[3 * 3 * 3 * 2]; // By wrap along u and v, filter, and mipmaps.
    TexelHandoff *handoff;          // That of the frame being drawn.
} Assets;

// Deletes the last frame's transient meshes. `handoff` must last until the frame is drawn.
void assets_start_frame(Assets *assets, TexelHandoff *handoff);

// Binds the mesh's vertex array, and gives the buffer of its indices. The caller binds the indices
// and sets the instance attributes.
bool assets_bind_mesh(Assets *assets, const Mesh *mesh, GLuint *indices, Error *error);

// Uploads a mesh that is not to be cached, and leaves its vertex array bound.
void assets_upload_mesh(const Mesh *mesh, GlAsset *asset);

bool assets_bind_map(Assets *assets, const Map *map, GLuint unit, Error *error);

// The faces are squares of one size, in the order +X, -X, +Y, -Y, +Z, -Z.
bool assets_bind_cube(Assets *assets, const Texture *const faces[6], GLuint unit, Error *error);

// Binds the prefiltered levels or, with `full_resolution`, the most detailed panorama that the
// device takes.
bool assets_bind_environment(Assets *assets, const Environment *environment, bool full_resolution,
                             GLuint unit, Error *error);

// Binds the table of environment_dfg_table. `with_sheen` adds sheen_albedo as a third channel.
bool assets_bind_dfg_table(Assets *assets, bool with_sheen, GLuint unit, Error *error);

// Deletes everything. The Assets can be used again.
void assets_clear(Assets *assets);

// GL takes offsets into buffers as pointers.
const void *buffer_offset(size_t bytes);
