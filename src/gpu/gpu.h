// The GL objects that the passes share. Only gpu/ sees this.
#pragma once

#include "frame/frame.h"
#include "gpu/assets.h"
#include "gpu/shader.h"
#include "gpu/target.h"

// Buffers that are filled anew for each frame.
enum { STREAM_INSTANCES, STREAM_INDICES, STREAM_LIGHTS, STREAM_SHADOW_MAPS, STREAM_COUNT };

typedef struct {
    Shaders shaders;
    Assets assets;
    GLuint streams[STREAM_COUNT];
    GLuint no_vertices; // a vertex array for passes that cover the screen
    Target atlas, scene, resolved, smoothed;
    ARRAY(Hash) in_atlas; // the shadow maps that it holds
} Gpu;

// How the scene target keeps a frame's samples.
typedef struct {
    bool linear;      // as half-float light; otherwise as finished 8-bit colours
    int multisamples; // 0 for none
    int factor;       // samples along each side of a pixel
} Storage;

// The passes, in order. Each sets all the GL state that it depends on.
bool shadow_pass_draw(Gpu *gpu, const Frame *frame, Error *error);
bool surface_pass_draw(Gpu *gpu, const Frame *frame, Storage storage, Error *error);

// Leaves the target with the finished picture bound.
bool finish_pass_draw(Gpu *gpu, const Frame *frame, Storage storage, Error *error);

// For the shaders that include tonemap.glsl and gamma.glsl.
void finish_define(Buffer *defines, const Frame *frame, Storage storage);
