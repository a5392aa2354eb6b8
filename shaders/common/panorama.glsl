// Where an equirectangular picture shows a unit direction: +Y is up, and +X is its middle.
vec2 panorama_uv(vec3 d) {
    const float PI = 3.14159265;
    return vec2(0.5 + atan(d.z, d.x + 1e-20) / (2.0 * PI), acos(clamp(d.y, -1.0, 1.0)) / PI);
}
