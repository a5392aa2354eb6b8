// The frame's lights and what else all surfaces share.
#include "tables.glsl"

mat3 axes_at(int row) {
    return mat3(LIGHT_TABLE(row).xyz, LIGHT_TABLE(row + 1).xyz, LIGHT_TABLE(row + 2).xyz);
}

#define TO_EYE LIGHT_TABLE(0)       // w = 1: from the point to the origin; w = 0: along xyz
#define CAMERA_AHEAD LIGHT_TABLE(1) // the view axis
#define AMBIENT_LIGHT LIGHT_TABLE(2)
#define STUDIO_UP LIGHT_TABLE(3)
#define STUDIO_SKY LIGHT_TABLE(4)
#define STUDIO_GROUND LIGHT_TABLE(5)
#define FOG_SHAPE LIGHT_TABLE(6) // start, rate, power, floor
#define FOG_COLOR LIGHT_TABLE(7)
#define PIXEL_ORIGIN LIGHT_TABLE(8)     // of this tile in the whole picture
#define NORMAL_AXES axes_at(9)          // of the normal output
#define SURROUND_AXES axes_at(12)       // of the environment or the studio
#define HARMONIC(i) LIGHT_TABLE(15 + i) // a: the environment's intensity
const int FIRST_LIGHT_ROW = 24, ROWS_PER_LIGHT = 11;

struct Light {
    vec3 position;    // of a directional light: the origin of its shadow space
    vec4 direction;   // the way it travels; w: cos(outer)
    vec4 color;       // w: 1 / (cos(inner) - cos(outer))
    vec4 attenuation; // c, l, q, 1 / range
    vec4 shares;      // ambient, specular, shininess or 0; w: 1 to square the cone's ramp
    vec2 bias;        // constant, and by slope
    mat3 axes;        // of its shadow space, one a column
    vec4 depth;       // parallel: far, 1 / (far - near); otherwise near. Then rounding error, texel size
    float first_map, source_size, shadow_strength;
    vec3 cascades; // their count, and the CascadeRule
};

// Only the rows that a shader uses are read. So single numbers fill the ends of rows that are read
// anyway, and values that are nearly always the same are spelt out.
Light light_at(int index) {
    int row = FIRST_LIGHT_ROW + index * ROWS_PER_LIGHT;
    Light light;
    light.position = LIGHT_TABLE(row).xyz;
    light.shadow_strength = LIGHT_TABLE(row).w;
    light.direction = LIGHT_TABLE(row + 1);
    light.color = LIGHT_TABLE(row + 2);
    light.attenuation = LIGHT_TABLE(row + 3);
    light.shares = LIGHT_TABLE(row + 4);
    light.bias = LIGHT_TABLE(row + 5).xy;
    light.axes = axes_at(row + 6);
    light.first_map = LIGHT_TABLE(row + 6).w;
    light.source_size = LIGHT_TABLE(row + 7).w;
    light.depth = LIGHT_TABLE(row + 9);
    light.cascades = LIGHT_TABLE(row + 10).xyz;
#ifdef USUAL_BIASES
    light.shares.xyz = vec3(0.0, 1.0, 0.0);
    light.bias = USUAL_BIASES;
#endif
    return light;
}

vec3 towards_eye(vec3 P) {
#ifdef PERSPECTIVE
    return normalize(-P);
#else
    return normalize(TO_EYE.xyz - P * TO_EYE.w);
#endif
}

// The point being shaded.
struct Point {
    vec3 P;
    vec3 N;        // shading normal, on the side that is seen
    vec3 smooth_N; // the same before normal mapping
    vec3 face_N;   // the triangle's own
    vec3 V;        // towards the eye
    float bulge;
    float pixel; // a pixel's width here
};
