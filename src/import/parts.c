#include "import/parts.h"

#include "base/hash_map.h"

Part *parts_add(Model *model, const char *name, size_t material) {
    return ARRAY_PUSH(&model->parts, (Part){.name = name, .material = material})
               ? &model->parts.items[model->parts.count - 1]
               : NULL;
}

bool parts_finish(Model *model, Stream *stream, MaterialSource *source, void *context) {
    stream->line = 0;
    if (stream->failed || model->parts.count == 0) {
        return STREAM_FAIL(stream, "no faces, lines or points");
    }
    HashMap known = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < model->parts.count; i++) {
        Part *part = &model->parts.items[i];
        const size_t variant[] = {part->material, part->mesh.colors != NULL,
                                  part->mesh.uvs != NULL};
        const Hash key = HASH_VALUE(0, variant);
        if (hash_map_find(&known, key, &part->material)) {
            continue;
        }
        Material material = material_default();
        ok = !source || source(context, part->material, part->mesh.uvs != NULL, &material);
        if (part->mesh.colors) {
            material.surface.color = VEC3(1, 1, 1);
        }
        part->material = model->materials.count;
        ok = ok && hash_map_add(&known, key, part->material) &&
             ARRAY_PUSH(&model->materials, material);
    }
    hash_map_free(&known);
    return ok || STREAM_FAIL_MEMORY(stream);
}
