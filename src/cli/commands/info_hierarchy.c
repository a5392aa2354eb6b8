#include "cli/commands/info_hierarchy.h"

#include "base/files/json.h"

static const char *const light_type_names[] = {"directional", "point", "spot"};

static const char *name_or_node_name(const Hierarchy *hierarchy, const char *name, size_t node) {
    return name[0] ? name : hierarchy->nodes[node].name;
}

static const char *projection_name(const ModelCamera *camera) {
    return camera->orthographic ? "orthographic" : "perspective";
}

static void start_line(Buffer *out, const char *what, size_t index, const char *name) {
    buffer_printf(out, "    %s %zu  %s%s", what, index, name, name[0] ? ": " : "");
}

void info_hierarchy_text(Buffer *out, const Hierarchy *hierarchy) {
    for (size_t i = 0; i < hierarchy->scene_count; i++) {
        start_line(out, "scene", i, hierarchy->scenes[i].name);
        buffer_append_text(out, i == hierarchy->default_scene ? "the default\n" : "on request\n");
    }
    for (size_t i = 0; i < hierarchy->variant_count; i++) {
        buffer_printf(out, "    variant %zu  %s\n", i, hierarchy->variants[i]);
    }
    for (size_t i = 0; i < hierarchy->clip_count; i++) {
        start_line(out, "animation", i, hierarchy->clips[i].name);
        buffer_printf(out, "%g s\n", hierarchy->clips[i].duration);
    }
    for (size_t i = 0; i < hierarchy->camera_count; i++) {
        const ModelCamera *camera = &hierarchy->cameras[i];
        start_line(out, "camera", camera->index,
                   name_or_node_name(hierarchy, camera->name, camera->node));
        buffer_printf(out, "%s\n", projection_name(camera));
    }
    for (size_t i = 0; i < hierarchy->light_count; i++) {
        const ModelLight *light = &hierarchy->lights[i];
        start_line(out, "light", i, name_or_node_name(hierarchy, light->name, light->node));
        buffer_printf(out, "%s, %g %s\n", light_type_names[light->type], (double)light->intensity,
                      light->type == MODEL_LIGHT_DIRECTIONAL ? "lux" : "candela");
    }
}

static void start_item(Buffer *out, bool first, size_t index, const char *name) {
    buffer_printf(out, "%s\n      {\"index\": %zu, \"name\": ", first ? "" : ",", index);
    json_write_optional(out, name[0] ? name : NULL);
}

void info_hierarchy_json(Buffer *out, const Hierarchy *hierarchy) {
    buffer_append_text(out, ", \"scenes\": [");
    for (size_t i = 0; i < hierarchy->scene_count; i++) {
        start_item(out, i == 0, i, hierarchy->scenes[i].name);
        buffer_printf(out, ", \"default\": %s}", i == hierarchy->default_scene ? "true" : "false");
    }
    buffer_append_text(out, "], \"variants\": [");
    for (size_t i = 0; i < hierarchy->variant_count; i++) {
        start_item(out, i == 0, i, hierarchy->variants[i]);
        buffer_append_text(out, "}");
    }
    buffer_append_text(out, "], \"animations\": [");
    for (size_t i = 0; i < hierarchy->clip_count; i++) {
        start_item(out, i == 0, i, hierarchy->clips[i].name);
        buffer_append_text(out, ", \"duration\": ");
        json_write_float(out, (float)hierarchy->clips[i].duration);
        buffer_append_text(out, "}");
    }
    buffer_append_text(out, "], \"cameras\": [");
    for (size_t i = 0; i < hierarchy->camera_count; i++) {
        const ModelCamera *camera = &hierarchy->cameras[i];
        start_item(out, i == 0, camera->index,
                   name_or_node_name(hierarchy, camera->name, camera->node));
        buffer_printf(out, ", \"type\": \"%s\"}", projection_name(camera));
    }
    buffer_append_text(out, "], \"lights\": [");
    for (size_t i = 0; i < hierarchy->light_count; i++) {
        const ModelLight *light = &hierarchy->lights[i];
        start_item(out, i == 0, i, name_or_node_name(hierarchy, light->name, light->node));
        buffer_printf(out, ", \"type\": \"%s\", \"intensity\": ", light_type_names[light->type]);
        json_write_float(out, light->intensity);
        buffer_append_text(out, "}");
    }
    buffer_append_text(out, "]");
}
