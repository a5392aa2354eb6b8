// Picks out parts of a model, to leave them out or give them another material.
#pragma once

#include "model/model.h"
#include "scene/material_spec.h"

typedef struct {
    const char *pattern;          // a part's or material's name, a glob for one, or an index
    bool is_index;                // written as a number, so that it cannot be a name
    const char *path;             // of its place in the scene
    const MaterialSpec *material; // NULL to leave the parts out
} PartRule;

typedef RECORDS(PartRule) PartRules;

// For the keys "omit" and "parts"; `member` is a PartRules.
bool part_omissions_read(struct Reader *reader, json_object *json, void *member);
bool part_materials_read(struct Reader *reader, json_object *json, void *member);

// Sets chosen[i] for each part i that a rule matches; later rules win. Fails if one matches none.
bool part_rules_apply(const PartRules *rules, const Model *model, const Source *source,
                      const PartRule **chosen, Error *error);
