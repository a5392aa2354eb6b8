#include "batch/output/id_names.h"

#include "base/files/json.h"

bool id_names_check(const Scene *scene, Error *error) {
    return scene->object_count <= UINT16_MAX ||
           FAIL(error, STATUS_INPUT,
                "%s: it has %zu objects, and a 16-bit id picture holds %d; merge some into a "
                "model, or leave id out of --outputs",
                scene->source.name, scene->object_count, UINT16_MAX);
}

void id_names_write(const Scene *scene, Buffer *out) {
    const char *separator = "";
    buffer_append_text(out, "{\"objects\": [");
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const Node *node = &scene->nodes.items[i];
        if (node->is_repeat) {
            continue;
        }
        buffer_printf(out, "%s\n  {\"id\": %u, \"name\": ", separator, node->id);
        json_write_optional(out, node->spec->record.name);
        buffer_printf(out, ", \"parent\": %u, \"kind\": \"%s\"}",
                      node->parent == NO_NODE ? 0 : scene->nodes.items[node->parent].id,
                      object_kind_name(node->spec));
        separator = ",";
    }
    buffer_append_text(out, "\n]}\n");
}
