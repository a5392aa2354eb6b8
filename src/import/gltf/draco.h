// The Draco library, for C.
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

// NULL if the data is damaged or memory runs out.
DracoMesh *draco_decode(const uint8_t *bytes, size_t size);
void draco_destroy(DracoMesh *mesh);

size_t draco_vertex_count(const DracoMesh *mesh);
size_t draco_index_count(const DracoMesh *mesh);
void draco_copy_indices(const DracoMesh *mesh, uint32_t *indices);

// False if there is no attribute with this id, or glTF has no such type.
bool draco_layout(const DracoMesh *mesh, size_t id, DracoLayout *layout);

// Writes an item for each vertex, for an attribute that has a layout. False if it is damaged.
bool draco_copy_attribute(const DracoMesh *mesh, size_t id, uint8_t *items);

#ifdef __cplusplus
}
#endif
