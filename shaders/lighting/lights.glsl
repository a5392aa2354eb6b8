// The frame's lights and the other values that all surfaces share.
//
// src/gpu/resources/table_layout.h declares and explains the members of Light and the frame_ values.
#include "common/tables.glsl"

// Only the table rows that a shader uses are read, so values that nearly always have their defaults
// are compiled in as constants.
Light light_at(int index) {
    Light light = load_light(index);
#ifdef DEFAULT_LIGHT_OPTIONS
    light.ambient_share = 0.0;
    light.specular_share = 1.0;
    light.shininess = 0.0;
    light.bias = DEFAULT_SHADOW_BIAS;
    light.slope_bias = DEFAULT_SHADOW_SLOPE_BIAS;
#endif
    return light;
}

// A row vector times this matrix is in the light's shadow space.
mat3 light_axes(Light light) {
    return mat3(light.axis_x, light.axis_y, light.axis_z);
}

vec3 towards_eye(vec3 P) {
#ifdef PERSPECTIVE
    return normalize(-P);
#else
    return normalize(frame_to_eye.xyz - P * frame_to_eye.w);
#endif
}

struct ShadingPoint {
    vec3 P;        // The position, relative to the eye.
    vec3 N;        // The shading normal, on the side that is seen.
    vec3 smooth_N; // The shading normal before normal mapping.
    vec3 face_N;   // The geometric normal of the triangle.
    vec3 V;        // The direction towards the eye.
    float side;    // 1 where the front of the surface is seen, and -1 for the back.
    float bulge;   // How far the smooth surface lies above the triangle; see mesh.h.
    float pixel;   // The width of a pixel at this point.
};
