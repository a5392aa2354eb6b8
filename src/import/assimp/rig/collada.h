// Builds the rig of a Collada file.
#pragma once

#include "base/buffer.h"
#include "base/hash_map.h"
#include "import/assimp/rig/collada_text.h"
#include "import/assimp/rig/rig.h"

typedef struct {
    Rig *rig;
    const struct aiScene *scene; // imported by id
    Span text, controllers;
    HashMap nodes; // from an id to the rig's node
    size_t node_count, use_count;
    ARRAY(RigChannel) weight_channels; // on the file's own timeline
} Collada;

// Whether the XML has anything that refers to nodes by their ids. `text` is "" for a zipped file.
bool collada_needs_ids(const char *text);

// assimp 5.2 refuses every file that has a <morph>. This fills an empty buffer with a text that has
// none, or leaves it empty if there are none. `with_targets` adds a node for each morph target at
// the end of the scene, which the import by id needs. Returns false when memory runs out.
bool collada_replace_morphs(const char *text, bool with_targets, Buffer *copy);

// assimp links bones and animations to nodes by name, but only ids are sure to exist and be unique.
// So `named` is the file imported with its names, and `by_id` is the same file imported with its
// ids, or else `named` again. Returns false when memory runs out.
bool collada_build_rig(Rig *rig, const struct aiScene *named, const struct aiScene *by_id,
                       const char *text);

// These are for the steps of collada_build_rig.
bool collada_find_node(const Collada *collada, const struct aiString *id, size_t *node);
bool collada_read_morph(Collada *collada, const MeshUse *use, Span morph, Deformation *deformation);
bool collada_add_clips(Collada *collada);
