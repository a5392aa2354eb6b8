// The numbers of a camera, a light or a material that a clip can animate. They are kept as glTF
// gives them, because that is the form in which they are interpolated. Any value is accepted: each
// is clamped when it is applied, since a cubic spline may overshoot.
#pragma once

#include "asset/animation/hierarchy.h"
#include "asset/material/material.h"

// The same limit as for the numbers in a scene file.
#define MAX_PROPERTY 1e15F

typedef struct {
    float yfov, aspect_ratio; // of a perspective camera
    float xmag, ymag;         // of an orthographic one
    float znear, zfar;
} CameraProperties;

typedef struct {
    vec3s color;
    float intensity, range, inner, outer;
} LightProperties;

// Scales and rotates UVs about the image's top left corner, with v pointing down.
typedef struct {
    vec2s offset, scale;
    float rotation;
} UvTransform;

typedef struct {
    float color[4];
    vec3s specular, emissive;
    float metallic, roughness, occlusion_strength, normal_scale, emissive_strength, alpha_cutoff;
    Factors factors;
    UvTransform transforms[MAP_COUNT];
} MaterialProperties;

// Every member consists of floats alone.
union PropertySet {
    CameraProperties camera;
    LightProperties light;
    MaterialProperties material;
};

// The values that glTF gives to what a material leaves out.
MaterialProperties material_properties_default(void);

// Each of these needs the rest of its target to be filled in already.
void camera_properties_apply(const CameraProperties *properties, ModelCamera *camera);
void light_properties_apply(const LightProperties *properties, ModelLight *light);
void material_properties_apply(const MaterialProperties *properties, Material *material);
