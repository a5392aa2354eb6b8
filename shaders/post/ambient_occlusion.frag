// Screen-space ambient occlusion. The pixels of each 4x4 block sample the depth buffer in different
// directions. With BLUR, a second step averages those that lie on one surface.
uniform sampler2D u_source;    // depths
uniform sampler2D u_depth_slopes;
uniform sampler2D u_occlusion; // the first step's result

// [0]: a pixel's size and the window's corner. [1]: near, far, and 1 for perspective.
// [2]: the radius, the maximum radius in pixels, and the strength.
uniform vec4 u_params[3];

out vec4 o_color;

// w is 1, or 0 where nothing was drawn.
vec4 position_of(vec2 pixel, float depth) {
    float near = u_params[1].x, far = u_params[1].y;
    float z = u_params[1].z > 0.0 ? near * far / (depth * (far - near) + near) : mix(far, near, depth);
    return vec4(((pixel + 0.5) * u_params[0].xy + u_params[0].zw) * mix(1.0, z, u_params[1].z), z, depth > 0.0);
}

vec4 position_at(ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), textureSize(u_source, 0) - 1);
    return position_of(vec2(pixel), texelFetch(u_source, pixel, 0).r);
}

// The triangle's own normal. One that is guessed from the neighbours' depths is wrong at corners and
// on thin faces, at each step of their outline, which draws dashes. Tangents lead towards the eye,
// since a step the other way could cross the horizon.
vec3 normal_at(ivec2 pixel, vec3 P) {
    vec2 slope = texelFetch(u_depth_slopes, pixel, 0).xy, way = step(0.0, slope) * 2.0 - 1.0;
    float depth = texelFetch(u_source, pixel, 0).r;
    vec3 right = position_of(vec2(pixel) + vec2(way.x, 0.0), depth + abs(slope.x)).xyz - P;
    vec3 down = position_of(vec2(pixel) + vec2(0.0, way.y), depth + abs(slope.y)).xyz - P;
    return normalize(cross(normalize(down), normalize(right))) * (way.x * way.y);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 P = position_at(pixel);
    bool known = P.w > 0.0;
    vec3 N = normal_at(pixel, P.xyz);
    float pixel_size = u_params[0].y * mix(1.0, P.z, u_params[1].z), max_radius = u_params[2].y;
#ifdef BLUR
    vec2 sum = vec2(0.0);
    for (int i = 0; i < 16; i++) {
        ivec2 other = clamp(pixel + ivec2(i % 4, i / 4) - 2, ivec2(0), textureSize(u_source, 0) - 1);
        vec4 to = position_at(other) - P;
        float same = float(known && to.w == 0.0 && abs(dot(to.xyz, N)) < 3.0 * pixel_size);
        sum += same * vec2(texelFetch(u_occlusion, other, 0).r, 1.0);
    }
    o_color = vec4(pow(sum.y > 0.0 ? max(sum.x / sum.y, 1e-6) : 1.0, u_params[2].z));
#else
    const int SAMPLES = 12;
    const mat2 GOLDEN_ROTATION = mat2(-0.7373689, 0.6754903, -0.6754903, -0.7373689);
    float range = u_params[2].x > 0.0 ? min(u_params[2].x / pixel_size, max_radius) : max_radius;
    int cell = (pixel.x & 3) + 4 * (pixel.y & 3);
    vec2 direction = vec2(cos(0.3926991 * float(cell)), sin(0.3926991 * float(cell)));
    float hidden = 0.0;
    for (int i = 0; i < SAMPLES; i++, direction = GOLDEN_ROTATION * direction) {
        float share = (float(i) + float(cell * 7 & 15) / 16.0) / float(SAMPLES);
        vec4 other = position_at(pixel + ivec2(round(direction * (1.0 + range * share))));
        vec3 to = (other.xyz - P.xyz) / (range * pixel_size);
        // How high it stands over the surface, less a little for the facets of curved meshes.
        float rise = dot(to, N) * inversesqrt(max(dot(to, to), 1e-12)) - 0.1;
        hidden += other.w * max(rise, 0.0) * (1.0 - smoothstep(0.5, 1.5, length(to)));
    }
    // Doubled, as a wall beside a floor hides half the sky while only half the samples can be on it.
    o_color = vec4(known ? 1.0 - 2.0 * hidden / float(SAMPLES) : 1.0);
#endif
}
