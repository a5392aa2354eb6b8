// The lights of one frame: the scene's own, or the studio rig.
#pragma once

#include "frame/frame.h"

// Needs the frame's camera. Lights that cast shadows get some kind other than SHADOW_NONE, which
// shadows_plan settles. False when memory runs out.
bool lights_add(Frame *frame, const SceneBounds *scene_bounds, double time);

// One more, with the usual settings.
bool lights_add_directional(Frame *frame, vec3s direction, vec3s color, bool shadows);
