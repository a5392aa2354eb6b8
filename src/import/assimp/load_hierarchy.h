// Validates the records that describe a hierarchy, and builds the model's Hierarchy from them.
#pragma once

#include "asset/model.h"
#include "import/assimp/fields.h"
#include "import/assimp/reply.h"

typedef struct {
    Fields *fields;
    Model *model;
    ARRAY(ModelNode) nodes;
    ARRAY(size_t) shown;
    ARRAY(float) weights;
    ARRAY(PartPlacement) placements;
    ARRAY(Clip) clips;
    ARRAY(Channel) channels; // of all the clips, in order
    ARRAY(ModelCamera) cameras;
} HierarchyLoader;

// Reads the rest of a record, whose kind is a RecordKind from RECORD_NODE on, or else unknown.
bool hierarchy_loader_read(HierarchyLoader *loader, uint32_t kind, const char *name);

// Moves what was read into the model. Without nodes, the model gets no hierarchy.
bool hierarchy_loader_finish(HierarchyLoader *loader);

void hierarchy_loader_destroy(HierarchyLoader *loader);
