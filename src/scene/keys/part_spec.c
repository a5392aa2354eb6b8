#include "scene/keys/part_spec.h"

#include "base/suggestion.h"
#include "scene/schema/reader.h"

#include <fnmatch.h>
#include <string.h>

static bool start_rule(Reader *reader, const char *pattern, PartRule *rule) {
    rule->pattern = pattern ? arena_copy_string(reader->arena, pattern) : NULL;
    rule->path = arena_copy_string(reader->arena, buffer_text(&reader->path));
    return (rule->pattern && rule->path) || FAIL_MEMORY(reader->error);
}

bool part_omissions_read(Reader *reader, json_object *json, void *member) {
    PartRules *rules = member;
    const bool is_single = !json_object_is_type(json, json_type_array);
    rules->count = is_single ? 1 : json_count(json);
    rules->items = arena_alloc(reader->arena, rules->count, sizeof *rules->items);
    if (!rules->items) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < rules->count; i++) {
        const size_t mark = is_single ? reader->path.size : reader_enter_index(reader, i);
        json_object *item = is_single ? json : json_object_array_get_idx(json, i);
        PartRule *rule = &rules->items[i];
        rule->is_index = json_object_is_type(item, json_type_int) && json_object_get_int(item) >= 0;
        if (!rule->is_index && !json_object_is_type(item, json_type_string)) {
            return READER_MISMATCH(reader, "a name, a glob or an index from 0", item);
        }
        if (!start_rule(reader, json_object_get_string(item), rule)) {
            return false;
        }
        buffer_truncate(&reader->path, mark);
    }
    return true;
}

bool part_materials_read(Reader *reader, json_object *json, void *member) {
    if (!json_object_is_type(json, json_type_object)) {
        return READER_MISMATCH(reader, "an object of parts, {\"name\": material}", json);
    }
    PartRules *rules = member;
    const size_t max_count = (size_t)json_object_object_length(json);
    rules->items = arena_alloc(reader->arena, max_count, sizeof *rules->items);
    MaterialSpec *materials = arena_alloc(reader->arena, max_count, sizeof *materials);
    if (!rules->items || !materials) {
        return FAIL_MEMORY(reader->error);
    }
    json_object_iter entry;
    json_object_object_foreachC(json, entry) {
        const size_t mark = reader_enter_key(reader, entry.key);
        if (entry.val) {
            MaterialSpec *material = &materials[rules->count];
            PartRule *rule = &rules->items[rules->count++];
            rule->material = material;
            if (!start_rule(reader, entry.key, rule) ||
                !reader_read(reader, &material_table, entry.val, material)) {
                return false;
            }
        }
        buffer_truncate(&reader->path, mark);
    }
    return true;
}

bool part_adjustments_read(Reader *reader, json_object *json, void *member) {
    // Leaving out the pattern is an easy mistake, and would be reported as a wrong material.
    if (json_object_is_type(json, json_type_object)) {
        json_object_iter entry;
        json_object_object_foreachC(json, entry) {
            if (table_find(&material_table, entry.key, ~0U) && entry.val &&
                !json_object_is_type(entry.val, json_type_object)) {
                reader_enter_key(reader, entry.key);
                return READER_FAIL(reader,
                                   "say which materials to change, as in {\"*\": {\"%s\": ...}}",
                                   entry.key);
            }
        }
    }
    reader->partial = true;
    const bool ok = part_materials_read(reader, json, member);
    reader->partial = false;
    return ok;
}

// Tries an exact match first, because a name may itself contain brackets or asterisks.
static bool matches(const char *pattern, const char *name) {
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

static bool matches_part(const PartRule *rule, const Model *model, size_t variant,
                         const Part *part) {
    return matches(rule->pattern, part->name) ||
           matches(rule->pattern, model->materials.items[part->material].name) ||
           (variant != NO_ITEM && part->variants &&
            matches(rule->pattern, model->materials.items[part->variants[variant]].name));
}

// `nodes` is scratch space, with one flag for each node of the model.
static bool choose_by_name(const PartRule *rule, const Model *model, size_t variant, bool *nodes,
                           const PartRule **chosen) {
    const Hierarchy *hierarchy = &model->hierarchy;
    bool with_nodes = true;
    for (size_t i = 0; model->parts_shadow_nodes && with_nodes && i < model->parts.count; i++) {
        with_nodes = !matches_part(rule, model, variant, &model->parts.items[i]);
    }
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        nodes[i] = with_nodes && hierarchy->nodes[i].name[0] &&
                   matches(rule->pattern, hierarchy->nodes[i].name);
    }
    hierarchy_mark_descendants(hierarchy, nodes);
    bool any = false;
    for (size_t i = 0; i < model_placement_count(model); i++) {
        const PartPlacement placement = model_placement(model, i);
        const Part *part = &model->parts.items[placement.part];
        if ((placement.node != NO_ITEM && nodes[placement.node]) ||
            matches_part(rule, model, variant, part)) {
            chosen[i] = rule;
            any = true;
        }
    }
    return any;
}

static void explain_no_match(const PartRule *rule, const Model *model, Error *error) {
    Suggestion suggestion = {.word = rule->pattern};
    for (size_t i = 0; i < model->parts.count; i++) {
        const char *name = model->parts.items[i].name;
        if (name[0] && (i == 0 || strcmp(name, model->parts.items[i - 1].name) != 0)) {
            suggestion_offer(&suggestion, name);
        }
    }
    for (size_t i = 0; i < model->materials.count; i++) {
        if (model->materials.items[i].name[0]) {
            suggestion_offer(&suggestion, model->materials.items[i].name);
        }
    }
    for (size_t i = 0; i < model->hierarchy.node_count; i++) {
        if (model->hierarchy.nodes[i].name[0]) {
            suggestion_offer(&suggestion, model->hierarchy.nodes[i].name);
        }
    }
    error_set(error, STATUS_INPUT, "no part or material of the model matches \"%.60s\"",
              rule->pattern);
    suggestion_explain(&suggestion, error);
}

static bool choose_by_index(const PartRule *rule, const Model *model, const Source *source,
                            const PartRule **chosen, Error *error) {
    if (!rule->pattern[0] || rule->pattern[strspn(rule->pattern, "0123456789")]) {
        explain_no_match(rule, model, error);
        source_blame(source, rule->path, error);
        return false;
    }
    const size_t index = strtoul(rule->pattern, NULL, 10);
    if (index >= model->parts.count) {
        return FAIL_AT(source, rule->path, error,
                       "there is no part %.60s; the model has %zu, counted from 0", rule->pattern,
                       model->parts.count);
    }
    for (size_t i = 0; i < model_placement_count(model); i++) {
        chosen[i] = model_placement(model, i).part == index ? rule : chosen[i];
    }
    return true;
}

static bool choose(const PartRule *rule, const Model *model, size_t variant, const Source *source,
                   const PartRule **chosen, Error *error) {
    bool *nodes = calloc(model->hierarchy.node_count + 1, sizeof *nodes);
    const bool ok = (nodes || FAIL_MEMORY(error)) &&
                    ((!rule->is_index && choose_by_name(rule, model, variant, nodes, chosen)) ||
                     choose_by_index(rule, model, source, chosen, error));
    free(nodes);
    return ok;
}

bool part_rules_apply(const PartRules *rules, const Model *model, const Source *source,
                      const PartRule **chosen, Error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < rules->count; i++) {
        ok = choose(&rules->items[i], model, NO_ITEM, source, chosen, error);
    }
    return ok;
}

bool part_rules_match(const PartRules *rules, const Model *model, size_t variant,
                      const Source *source, bool *matched, Error *error) {
    const size_t count = model_placement_count(model);
    const PartRule **chosen = calloc(count + 1, sizeof *chosen);
    bool ok = chosen || FAIL_MEMORY(error);
    for (size_t r = 0; ok && r < rules->count; r++) {
        ok = choose(&rules->items[r], model, variant, source, chosen, error);
        for (size_t i = 0; i < count; i++) {
            matched[i * rules->count + r] = chosen[i] == &rules->items[r];
        }
    }
    free(chosen);
    return ok;
}
