// Rules that select parts of a model, to omit them or to replace or adjust their material.
#pragma once

#include "asset/model.h"
#include "scene/keys/material_spec.h"

typedef struct {
    const char *pattern;          // a part's, material's or node's name, a glob, or an index
    bool is_index;                // true if written as a JSON number, so it cannot be a name
    const char *path;             // the rule's JSON path in the scene, for error messages
    const MaterialSpec *material; // NULL to leave the parts out
} PartRule;

typedef RECORDS(PartRule) PartRules;

// The Field.read functions for the keys "omit", "parts" and "adjust". `member` is a PartRules.
bool part_omissions_read(struct Reader *reader, json_object *json, void *member);
bool part_materials_read(struct Reader *reader, json_object *json, void *member);
bool part_adjustments_read(struct Reader *reader, json_object *json, void *member);

// Sets chosen[i] to the last rule that matches model_placement(model, i), if any does. A node's
// name also matches all of its descendants. Fails if a rule matches nothing.
bool part_rules_apply(const PartRules *rules, const Model *model, const Source *source,
                      const PartRule **chosen, Error *error);

// Like part_rules_apply, but keeps every match: matched[i * rules->count + r] says whether rule r
// matches placement i. The names of the materials of `variant` match too, unless it is NO_ITEM.
bool part_rules_match(const PartRules *rules, const Model *model, size_t variant,
                      const Source *source, bool *matched, Error *error);
