// Decides whether a frame gets a depth prepass, and with it Hi-Z occlusion culling.
#pragma once

#include "frame/frame.h"

// Whether the shading that a prepass saves outweighs drawing the triangles twice. One triangle
// costs as much as shading `pixels_per_triangle` pixels. The choice changes no pixel.
bool depth_prepass_pays(const Frame *frame, double pixels_per_triangle);
