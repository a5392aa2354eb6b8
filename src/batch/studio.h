// A renderer that is started when first needed, while the first scene loads, and then reused.
#pragma once

#include "api/loaded_scene.h"
#include "batch/observer.h"
#include "gpu/renderer.h"

// Set `device`, and zero the rest.
typedef struct {
    DeviceChoice device;
    Renderer *renderer;
    bool unusable; // no renderer could be started
} Studio;

void loaded_scene_tell_warnings(const LoadedScene *loaded, const Observer *observer);

// loaded_scene_open, with the renderer made ready meanwhile. If both fail, the error is the
// scene's.
bool studio_open_shoot(Studio *studio, LoadedScene *loaded, const SceneRequest *request,
                       Error *error);

// Builds shoot->frame for a moment, and draws it.
bool studio_draw(Studio *studio, LoadedScene *loaded, Moment moment, Image *image, Error *error);

// Draws shoot->frame as it stands.
bool studio_draw_built(Studio *studio, const LoadedScene *loaded, Image *image, Error *error);
bool studio_draw_data(Studio *studio, const LoadedScene *loaded, DataImages *data, Error *error);

void studio_destroy(Studio *studio);

// For a process that ends with its one studio: studio_destroy then leaves GL as it is.
void studio_leave_renderers(void);
