#include "scene/build/missing_uvs.h"

static bool lacks_uvs(const Scene *scene, const Drawable *drawable) {
    const Material *material = &scene->materials.items[drawable->material].material;
    bool lacks = false;
    for (MapSlot slot = 0; !drawable->mesh->uvs && slot < MAP_COUNT; slot++) {
        lacks |= material_texture(material, slot) &&
                 !(material->maps[slot].sampling.uv_set == 1 && drawable->mesh->second_uvs);
    }
    return lacks;
}

// `drawables` are all the drawables of one scene node, which has a model.
static bool warn_about_model(Scene *scene, const Drawable *drawables, size_t count) {
    const Node *node = &scene->nodes.items[drawables->node];
    const Part *parts = node->model->parts.items;
    bool *lacking = calloc(node->model->parts.count, sizeof *lacking);
    if (!lacking) {
        return false;
    }
    size_t first = NO_ITEM;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        // A drawable's mesh is a member of its Part, so the mesh's address gives the part's index.
        const size_t part =
            (size_t)((const char *)drawables[i].mesh - (const char *)parts) / sizeof *parts;
        if (!lacking[part] && lacks_uvs(scene, &drawables[i])) {
            lacking[part] = true;
            first = part < first ? part : first;
            total++;
        }
    }
    free(lacking);
    if (total == 0) {
        return true;
    }
    Buffer subject = {0};
    if (total < node->model->parts.count) {
        buffer_printf(&subject, "part %zu ", first);
        if (parts[first].name[0]) {
            buffer_printf(&subject, "(\"%.60s\") ", parts[first].name);
        }
        if (total > 1) {
            buffer_printf(&subject, "and %zu more ", total - 1);
        }
    }
    const bool ok =
        !subject.failed &&
        strings_add(&scene->warnings.lines,
                    "%s: %s%s no texture coordinates, so maps are left off%s", node->spec->model,
                    buffer_text(&subject), subject.size && total > 1 ? "have" : "has",
                    subject.size ? " there" : "");
    buffer_free(&subject);
    return ok;
}

bool missing_uvs_warn(Scene *scene) {
    const Drawable *drawables = scene->drawables.items;
    for (size_t first = 0, end = 0; first < scene->drawables.count; first = end) {
        while (end < scene->drawables.count && drawables[end].node == drawables[first].node) {
            end++;
        }
        const Node *node = &scene->nodes.items[drawables[first].node];
        if (node->model && !node->is_repeat &&
            !warn_about_model(scene, &drawables[first], end - first)) {
            return false;
        }
    }
    return true;
}
