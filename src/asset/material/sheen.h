// The directional albedo of glTF's sheen, by which shaders dim the surface under it.
#pragma once

// Below this, the lobe is too narrow for the fit of its shadowing.
#define MIN_SHEEN_ROUGHNESS 0.07

// The share of the light from one direction that white sheen reflects, from 0 to 1.
float sheen_albedo(float cosine, float roughness);
