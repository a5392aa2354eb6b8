// Frames to pixels. There is one renderer at a time, used only by the thread that created it.
#pragma once

#include "frame/frame.h"
#include "gpu/context.h"

typedef struct Renderer Renderer;

// NULL on failure.
Renderer *renderer_create(const DeviceChoice *choice, Error *error);
void renderer_destroy(Renderer *renderer);

const Context *renderer_context(const Renderer *renderer);

// The pixels depend on the frame alone; what is kept from earlier frames only saves time.
// `image` is reused if it has the right size, and is the caller's to destroy.
bool renderer_draw(Renderer *renderer, const Frame *frame, Image *image, Error *error);

// Frees the meshes, textures and shadow maps kept so far. Call it between scenes.
void renderer_forget(Renderer *renderer);
