// The header of a PLY file, which declares its elements and their properties.
#pragma once

#include "import/stream.h"

typedef enum { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } PlyEncoding;

typedef enum {
    PLY_NO_TYPE,
    PLY_INT8,
    PLY_UINT8,
    PLY_INT16,
    PLY_UINT16,
    PLY_INT32,
    PLY_UINT32,
    PLY_INT64,
    PLY_UINT64,
    PLY_FLOAT,
    PLY_DOUBLE,
} PlyType;

static inline size_t ply_type_size(PlyType type) {
    static const uint8_t SIZES[] = {0, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
    return SIZES[type];
}

// What a property means. The components of a vector are consecutive.
// clang-format off
typedef enum {
    ROLE_NONE,
    ROLE_X, ROLE_Y, ROLE_Z,
    ROLE_NX, ROLE_NY, ROLE_NZ,
    ROLE_U, ROLE_V,
    ROLE_RED, ROLE_GREEN, ROLE_BLUE, ROLE_ALPHA,
    ROLE_SPLAT_RED, ROLE_SPLAT_GREEN, ROLE_SPLAT_BLUE,
    ROLE_SPECULAR_RED, ROLE_SPECULAR_GREEN, ROLE_SPECULAR_BLUE, ROLE_SHININESS, ROLE_OPACITY,
    ROLE_FROM, ROLE_TO,
    ROLE_TEXTURE, ROLE_MATERIAL,
    ROLE_INDICES, ROLE_CORNER_UVS, // the lists
    ROLE_COUNT
} PlyRole;
// clang-format on

typedef struct {
    PlyRole role;
    PlyType type;
    PlyType count_type; // PLY_NO_TYPE unless it is a list
} PlyProperty;

typedef enum {
    ELEMENT_OTHER,
    ELEMENT_VERTEX,
    ELEMENT_FACE,
    ELEMENT_STRIPS,
    ELEMENT_EDGE,
    ELEMENT_MATERIAL,
} PlyKind;

typedef struct {
    char name[64];
    PlyKind kind;
    uint32_t count;
    ARRAY(PlyProperty) properties;
    PlyType types[ROLE_COUNT]; // PLY_NO_TYPE for the roles that no property has
} PlyElement;

typedef struct {
    PlyEncoding encoding;
    ARRAY(PlyElement) elements;
    Strings textures; // file names
} PlyHeader;

// Fills a zeroed header, and leaves the stream at the data. Destroy it even after a failure.
bool ply_header_read(PlyHeader *header, Stream *stream);
void ply_header_destroy(PlyHeader *header);
