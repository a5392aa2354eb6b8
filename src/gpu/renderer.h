// Frames to pixels. There is one renderer at a time, used only by the thread that created it.
#pragma once

#include "frame/frame.h"
#include "gpu/device/context.h"

typedef struct Renderer Renderer;

// NULL on failure.
Renderer *renderer_create(const DeviceChoice *choice, Error *error);
void renderer_destroy(Renderer *renderer);

const Context *renderer_context(const Renderer *renderer);

// Equal for frames that give the same pixels on one device, with the shaders of this build.
Hash renderer_hash(const Frame *frame);

// The pixels depend on the frame alone; what is kept from earlier frames only saves time.
// `image` is reused if it has the right size, and is the caller's to destroy. With
// ImageSpec.bits of 16, its `deep` is filled too.
bool renderer_draw(Renderer *renderer, const Frame *frame, Image *image, Error *error);

// What lies at each pixel's centre, in rows from the top. A zeroed one is empty.
typedef struct {
    float *depth;  // along the view axis; 0 where nothing is
    uint16_t *ids; // 0 likewise; the low 16 bits of Node.id
    Image normals; // (n + 1) / 2, in ImageSpec.normal_space; black likewise. It has the size of all
                   // three
} DataImages;

// Objects count where they are at least as opaque as their alpha_cutoff; effects and shadow
// catchers never. `data` is reused if it has the right size, and is the caller's to destroy.
bool renderer_draw_data(Renderer *renderer, const Frame *frame, DataImages *data, Error *error);
void data_images_destroy(DataImages *data);

// Drops the meshes, textures, shadow maps and pages kept so far. Call it between scenes.
// With `keep_room`, shadow targets of a usual size are only emptied: llvmpipe holds deleted ones
// for an uncertain time, so new ones for each scene would pile up.
void renderer_drop_caches(Renderer *renderer, bool keep_room);
