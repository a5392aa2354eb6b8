// Helpers for tests that use only the public functions. JSON may be written with 'single quotes'.
#pragma once

#include "support/render.h"
#include "support/run.h"

gnomon_renderer *library_renderer(void);

// `desc` may be NULL; its `json` is replaced.
gnomon_scene *library_load(const char *json, const gnomon_scene_desc *desc);
void library_set(gnomon_scene *scene, const char *key, const char *value);

// The picture lasts until eight more have been made.
const Image *library_render(gnomon_renderer *renderer, gnomon_scene *scene, double time);
