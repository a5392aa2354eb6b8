// Tint maps record the light that passes through glass and other half-clear casters. Each lies on
// the texel grid of one of the light's shadow maps, and is cropped to those casters.
#pragma once

#include "frame/shadows/fit.h"

// Sets `tints_shadow` of the frame's materials. The lights must already be set.
void tint_choose_materials(Frame *frame);

// Whether a draw that tints its shadow may stop all light in places, as leaded glass does. Those
// places are drawn with the solid casters.
bool tint_may_have_solid_parts(const Frame *frame, const Draw *draw);

// Appends the light's tint maps to the frame, which must end with the light's shadow maps.
// `fit->casters` are those that tint. Together the maps get at most `budget` texels. They have
// views, but no batches or atlas positions yet. Returns false when memory runs out.
bool tint_fit_maps(const ShadowFit *fit, Light *light, float budget);
