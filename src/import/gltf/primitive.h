// Reads the vertices of one glTF primitive, compressed or not, and selects which of them go into
// the mesh.
#pragma once

#include "import/gltf/accessor.h"
#include "import/gltf/draco.h"

typedef struct {
    Gltf *gltf;
    const json_object *json, *attributes;
    DracoMesh *draco; // or NULL
    const json_object *draco_json;
    Arena scratch;
    size_t source_count;      // the number of vertices in the file
    uint32_t *source_indices; // for each of the mesh's vertices, its index in the file
} GltfPrimitive;

// Sets a zeroed mesh's primitive type and indices. Strips, loops and fans are expanded to lists,
// and the indices still refer to the file's vertices. The mesh has no indices if there is nothing
// to draw. The caller must close the primitive even after a failure.
bool primitive_open(GltfPrimitive *primitive, Gltf *gltf, const json_object *json, Mesh *mesh);
void primitive_close(GltfPrimitive *primitive);

// As gltf_accessor, for a member of the primitive's attributes or of a morph target. The accessor
// has an item for each of the file's vertices.
const Accessor *primitive_attribute(GltfPrimitive *primitive, const json_object *owner,
                                    const char *name, size_t min_width, size_t max_width);

// Each function below sets primitive->source_indices and the mesh's vertex count, and renumbers the
// mesh's indices to match.

// Selects only the vertices that the indices use, because primitives may share one large vertex
// set.
bool primitive_select_used(GltfPrimitive *primitive, Mesh *mesh);

// Gives each corner its own vertex, as flat shading needs.
bool primitive_select_corners(GltfPrimitive *primitive, Mesh *mesh);

// Generates tangents, which may split vertices. Call this once the mesh's own arrays are filled,
// and before morph targets and joints are read.
bool primitive_add_tangents(GltfPrimitive *primitive, int uv_set, Mesh *mesh);
