// The vertices of one glTF primitive, plain or compressed, and which of them a mesh is to have.
#pragma once

#include "import/gltf/accessor.h"
#include "import/gltf/draco.h"

typedef struct {
    Gltf *gltf;
    const json_object *json, *attributes;
    DracoMesh *draco; // or NULL
    const json_object *draco_json;
    Arena scratch;
    size_t source_count; // of the file's vertices
    uint32_t *picks;     // for each of the mesh's vertices, the file's
} GltfPrimitive;

// Gives a zeroed mesh its kind and its indices, as a plain list that counts the file's vertices.
// There are none if there is nothing to draw. The caller closes the primitive after a failure too.
bool primitive_open(GltfPrimitive *primitive, Gltf *gltf, const json_object *json, Mesh *mesh);
void primitive_close(GltfPrimitive *primitive);

// As gltf_accessor, for a member of the primitive's attributes or of a morph target. It has an item
// for each of the file's vertices.
const Accessor *primitive_attribute(GltfPrimitive *primitive, const json_object *owner,
                                    const char *name, size_t least, size_t most);

// Each of these sets the picks and the vertex count, and renumbers the indices to match.

// Only the vertices that are used, as primitives may share one large set.
bool primitive_pick_used(GltfPrimitive *primitive, Mesh *mesh);

// A vertex for each corner.
bool primitive_pick_corners(GltfPrimitive *primitive, Mesh *mesh);

// After primitive_pick_used: doubles each vertex that has triangles with both plain and mirrored
// UVs, as no one tangent suits the two.
bool primitive_split_seams(GltfPrimitive *primitive, const Accessor *uvs, Mesh *mesh);
