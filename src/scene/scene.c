#include "scene/scene.h"

#include <stdlib.h>

void scene_destroy(Scene *scene) {
    if (!scene) {
        return;
    }
    for (size_t i = 0; i < scene->models.count; i++) {
        model_destroy(scene->models.items[i]);
    }
    for (size_t i = 0; i < scene->shapes.count; i++) {
        mesh_destroy(scene->shapes.items[i]);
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
    environment_destroy(&scene->environment);
    texture_set_destroy(&scene->textures);
    source_destroy(&scene->source);
    arena_free(&scene->arena);
    free(scene);
}
