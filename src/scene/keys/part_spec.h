// Picks out parts of a model, to leave them out or give them another material.
#pragma once

#include "asset/model.h"
#include "scene/keys/material_spec.h"

typedef struct {
    const char *pattern;          // a part's, material's or node's name, a glob, or an index
    bool is_index;                // written as a number, so that it cannot be a name
    const char *path;             // of its place in the scene
    const MaterialSpec *material; // NULL to leave the parts out
} PartRule;

typedef RECORDS(PartRule) PartRules;

// For the keys "omit" and "parts"; `member` is a PartRules.
bool part_omissions_read(struct Reader *reader, json_object *json, void *member);
bool part_materials_read(struct Reader *reader, json_object *json, void *member);

// Sets chosen[i] for each model_placement i that a rule matches; later rules win. A node's name
// matches all that is below it. Fails if a rule matches nothing.
bool part_rules_apply(const PartRules *rules, const Model *model, const Source *source,
                      const PartRule **chosen, Error *error);
