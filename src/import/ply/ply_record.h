// Reads one instance of a PLY element, in any encoding.
#pragma once

#include "import/ply/ply_header.h"

typedef ARRAY(double) PlyList;

// Only the roles that the element has are set. One record serves a whole file.
typedef struct {
    double values[ROLE_COUNT];
    PlyList indices, corner_uvs;
} PlyRecord;

// `number` counts the element's instances from 0, for messages.
bool ply_record_read(PlyRecord *record, Stream *stream, PlyEncoding encoding,
                     const PlyElement *element, uint32_t number);
void ply_record_destroy(PlyRecord *record);
