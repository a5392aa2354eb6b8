// Traces the light that shadow maps cannot give: that of the sky, of emissive surfaces, of bounces
// and of reflections. The result is a picture of that light, which the surface shader reads in
// place of its uniform ambient light.
#pragma once

#include "base/progress.h"
#include "trace/gather.h"

// A zeroed Tracer is empty. What it keeps between frames only saves time.
typedef struct {
    RayScene scene;
} Tracer;

// Makes rays see `frame`, which must stay as it is while they do.
bool tracer_set_frame(Tracer *tracer, const Frame *frame, TexelHandoff *handoff, Error *error);

// Fills the radiance cache for that frame. Frames of nearly the same moment may then share it.
bool tracer_fill_cache(Tracer *tracer, Error *error);

void tracer_destroy(Tracer *tracer);

// A traced picture has these planes of four floats a point, for each of its layers.
enum {
    // What a white diffuse surface would show, and the view depth. That is 0 if there is no
    // surface.
    PLANE_IRRADIANCE,
    // How the irradiance changes, relative to itself, as the normal tilts; and the normal, as the
    // three bytes of a whole number.
    PLANE_GRADIENT,
    // The mean radiance of the surfaces in the specular lobe, and the share of the lobe that sees
    // the sky. That is -1 if no reflection was traced.
    PLANE_REFLECTION,
    PLANE_COUNT
};

// A rectangle of a RayGrid's points. Each point's values are the same in any rectangle.
typedef struct {
    int x, y, width, height;
    int layer_count;
    vec4s *texels; // Rows, in planes, in layers.
} TracedPicture;

// Fills the texels of `picture`, which the caller frees, also after a failure.
bool tracer_trace(const Tracer *tracer, const RayGrid *grid, TracedPicture *picture,
                  ProgressRange progress, Error *error);
