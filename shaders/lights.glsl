// The frame's lights, as light_block.c lays them out. Positions are relative to the eye.
struct Light {
    vec4 position;    // of a directional light: the origin of its shadow space
    vec4 direction;   // the way it travels; w: cos(outer)
    vec4 color;       // w: 1 / (cos(inner) - cos(outer))
    vec4 attenuation; // c, l, q, 1 / range
    vec4 shares;      // ambient, specular, shininess or 0, shadow strength
    vec4 bias;        // constant, by slope, and the size of the source; w: 1 to square the cone's ramp
    mat3x4 axes;      // of its shadow space, one a column
    vec4 depth;       // parallel: far, 1 / (far - near); otherwise near. Then rounding error, texel size
    vec4 maps;        // first map, count, and the CascadeRule
};

layout(std140) uniform Lights {
    vec4 u_to_eye;       // w = 1: from the point to the origin; w = 0: along xyz
    vec4 u_camera_ahead; // the view axis
    vec4 u_ambient_light, u_up, u_sky, u_ground;
    vec4 u_fog; // start, rate, power, floor
    vec4 u_fog_color;
    vec4 u_pixel_origin; // of this tile in the whole picture
    mat3x4 u_normal_axes;   // of the normal output
    mat3x4 u_surround_axes; // of the environment or the studio, one a column
    vec4 u_harmonics[9];    // a: the environment's intensity
    Light u_lights[MAX_LIGHTS];
};

// Values that are nearly always the same are spelt out, since llvmpipe reads each number of a
// uniform anew for each pixel, in some twenty instructions.
Light light_at(int index) {
    Light light = u_lights[index];
#ifdef USUAL_BIASES
    light.shares.xyz = vec3(0.0, 1.0, 0.0);
    light.bias.xy = USUAL_BIASES;
#endif
    return light;
}

vec3 towards_eye(vec3 P) {
#ifdef PERSPECTIVE
    return normalize(-P);
#else
    return normalize(u_to_eye.xyz - P * u_to_eye.w);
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
