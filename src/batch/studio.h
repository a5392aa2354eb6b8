// A renderer that is started when first needed, while the first scene loads, and then reused.
#pragma once

#include "batch/observer.h"
#include "gpu/renderer.h"

// A scene that is ready to be drawn.
typedef struct {
    Scene *scene;
    Stage stage;
    Frame frame;
} Shoot;

// Set `device`, and zero the rest.
typedef struct {
    DeviceChoice device;
    Renderer *renderer;
    bool unusable; // no renderer could be started
} Studio;

// Loads a scene without GL. On failure it leaves nothing to close.
bool shoot_open(Shoot *shoot, const SceneRequest *request, Error *error);
void shoot_close(Shoot *shoot);
void shoot_tell_warnings(const Shoot *shoot, const Observer *observer);

// shoot_open, with the renderer made ready meanwhile. If both fail, the error is the scene's.
bool studio_open_shoot(Studio *studio, Shoot *shoot, const SceneRequest *request, Error *error);

// Builds shoot->frame for a moment, and draws it.
bool studio_draw(Studio *studio, Shoot *shoot, Moment moment, Image *image, Error *error);

// Draws shoot->frame as it stands.
bool studio_draw_built(Studio *studio, const Shoot *shoot, Image *image, Error *error);
bool studio_draw_data(Studio *studio, const Shoot *shoot, DataImages *data, Error *error);

void studio_destroy(Studio *studio);

// For a process that ends with its one studio: studio_destroy then leaves GL as it is.
void studio_leave_renderers(void);
