#include "asset/model.h"

#include <stdlib.h>

void model_destroy(Model *model) {
    for (size_t i = 0; i < model->parts.count; i++) {
        mesh_destroy(&model->parts.items[i].mesh);
    }
    free(model->parts.items);
    free(model->materials.items);
    arena_free(&model->hierarchy.arena);
    arena_free(&model->names);
    *model = (Model){0};
}
