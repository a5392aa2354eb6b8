// A C wrapper for the Draco library.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct DracoMesh DracoMesh;

typedef struct {
    unsigned component; // as glTF's componentType
    size_t width, item_size;
} DracoLayout;

// Returns NULL if the data is corrupt or memory runs out. Free the result with draco_destroy.
DracoMesh *draco_decode(const uint8_t *bytes, size_t size);
void draco_destroy(DracoMesh *mesh);

size_t draco_vertex_count(const DracoMesh *mesh);
size_t draco_index_count(const DracoMesh *mesh);
void draco_copy_indices(const DracoMesh *mesh, uint32_t *indices);

// Describes an attribute. Returns false if no attribute has this id, or glTF lacks its data type.
bool draco_layout(const DracoMesh *mesh, size_t id, DracoLayout *layout);

// Writes one item for each vertex to `items`. draco_layout must have succeeded for the attribute.
// Returns false if the attribute is corrupt.
bool draco_copy_attribute(const DracoMesh *mesh, size_t id, uint8_t *items);

#ifdef __cplusplus
}
#endif
