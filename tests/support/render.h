// Rendering in the test's own process. Scenes may be written with 'single quotes'.
#pragma once

#include "batch/studio.h"
#include "support/check.h"
#include "support/scratch.h"

// cmocka group teardown that also closes the shared renderer.
int render_leave(void **state);

// Writes the text to scene.json and loads it. `overrides` has a KEY=VALUE a line, or is NULL.
bool try_open(LoadedScene *loaded, const char *scene, const char *overrides, Error *error);

// The same, failing the test on an error. The shoot lasts until the next call.
LoadedScene *open_scene(const char *scene, const char *overrides);

// Loading must fail as bad input, with `message` in the error.
void assert_refused(const char *scene, const char *overrides, const char *message);

// Builds the frame of a shoot, without GL.
const Frame *frame_at(LoadedScene *loaded, double time);

// The picture lasts until four more have been made.
const Image *draw_built(LoadedScene *loaded);
const Image *draw_at(LoadedScene *loaded, double time);
const Image *render(const char *scene, const char *overrides);

// Makes the shared renderer drop what it has kept.
void render_drop_caches(void);

// The same, as between the inputs of a batch.
void render_next_input(void);

// The depths, normals and ids at time 0. They last until the next call.
const DataImages *draw_data(LoadedScene *loaded);

// printf into a buffer that lasts until eight more have been made.
const char *text(const char *format, ...) PRINTF_LIKE(1);

// A linear value as an sRGB byte, not rounded; worked out apart from the product's own code.
double srgb_byte(double linear);

// A pixel must be within 1 of a linear colour in sRGB.
void assert_linear(const Image *image, int x, int y, double r, double g, double b);
void assert_bytes(const Image *image, int x, int y, int r, int g, int b, int a, int tolerance);

// Pixels in which some channel differs by more than `tolerance`.
size_t count_different(const Image *a, const Image *b, int tolerance);

// Saves a picture made of RGBA bytes.
void write_png(const char *path, int width, int height, const uint8_t *pixels);
