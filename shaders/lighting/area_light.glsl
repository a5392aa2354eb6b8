// Integrates over a rectangle of light in closed form. Needs lights.glsl.

// One edge's part of Lambert's formula for the vector irradiance of a polygon.
vec3 edge_integral(vec3 a, vec3 b) {
    // The difference keeps the product precise for a small and distant light.
    vec3 normal = cross(a, b - a);
    float sine = length(normal);
    return normal * (sine > 1e-18 ? atan(sine, dot(a, b)) / sine : 0.0);
}

// Returns F such that dot(F, N) is the form factor of the part of a parallelogram that lies above
// the plane of N. Corners are relative to the point. With a zero N, nothing is cut off.
vec3 vector_form_factor(vec3 center, vec3 x, vec3 y, vec3 N) {
    // In a tiny or a huge scene, the products would otherwise be out of range.
    float scale = 1.0 / max(dot(abs(center) + abs(x) + abs(y), vec3(1.0)), 1e-30);
    center *= scale, x *= scale, y *= scale;
    vec3 sum = vec3(0.0), leaves = vec3(0.0), returns = vec3(0.0), a = center - x - y;
    for (int i = 0; i < 4; i++) {
        vec3 b = center + (i < 2 ? x : -x) + (i == 1 || i == 2 ? y : -y);
        float from = dot(a, N), to = dot(b, N);
        vec3 crossing = (from < 0.0) == (to < 0.0) ? a : mix(a, b, from / (from - to));
        sum += edge_integral(from < 0.0 ? crossing : a, to < 0.0 ? crossing : b);
        leaves = from >= 0.0 && to < 0.0 ? crossing : leaves;
        returns = from < 0.0 && to >= 0.0 ? crossing : returns;
        a = b;
    }
    sum += edge_integral(leaves, returns);
    return sum * (dot(cross(x, y), center) < 0.0 ? -0.15915494 : 0.15915494);
}

// The share of a GGX lobe that the light covers. The lobe is taken to be a linearly transformed
// cosine (Heitz et al., 2016). Its matrix has a closed form here, which matches the lobe's direction
// and the height of its peak, and becomes exact for a mirror.
float area_coverage(Light light, vec3 P, vec3 N, vec3 V, float roughness) {
    float alpha = roughness * roughness, NdotV = clamp(dot(N, V), 0.05, 1.0);
    vec3 R = normalize(mix(reflect(-V, N), N, alpha * alpha)), side = cross(N, R);
    side = normalize(dot(side, side) > 1e-10 ? side : cross(R, abs(R.x) < 0.7 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
    float width = 2.0 * alpha * inversesqrt(1.0 + 2.26 * pow(alpha, 2.3)); // The root is a fit to GGX's albedo.
    mat3 to_cosine = mat3(cross(side, R) / width, side / (width * mix(NdotV, 1.0, alpha)), R);
    vec3 center = light.attenuation; // See table_layout.h.
    return max(vector_form_factor((center - P) * to_cosine, light.half_width * to_cosine, light.half_height * to_cosine, vec3(0.0, 0.0, 1.0)).z, 0.0);
}
