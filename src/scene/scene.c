#include "scene/scene.h"

#include <stdlib.h>

void scene_destroy(Scene *scene) {
    if (!scene) {
        return;
    }
    if (scene->owns_assets) {
        asset_store_destroy(scene->assets);
        free(scene->assets);
    }
    free(scene->models.items);
    free(scene->shapes.items);
    free(scene->nodes.items);
    free(scene->drawables.items);
    free(scene->balls.items);
    free(scene->model_instances.items);
    free(scene->deformed.items);
    free(scene->model_lights.items);
    free(scene->materials.items);
    strings_free(&scene->warnings.lines);
    source_destroy(&scene->source);
    arena_free(&scene->arena);
    free(scene);
}
