// Value noise from 0 to 1, with cells of side 1. It repeats every 256 cells, so that what moves
// through it can wrap round rather than lose precision.
vec4 lattice_values(uvec4 x, uvec4 y, uint z) {
    uvec4 bits = (x & 255u) * 0x9e3779b1u + (y & 255u) * 0x85ebca77u + (z & 255u) * 0xc2b2ae3du;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    return vec4((bits ^ (bits >> 13u)) * 0x297a2d39u >> 16u) / 65535.0;
}

float noise(vec3 p) {
    uvec3 cell = uvec3(ivec3(floor(p)));
    vec3 t = smoothstep(0.0, 1.0, fract(p));
    uvec4 x = cell.x + uvec4(0u, 1u, 0u, 1u), y = cell.y + uvec4(0u, 0u, 1u, 1u);
    vec4 square = mix(lattice_values(x, y, cell.z), lattice_values(x, y, cell.z + 1u), t.z);
    vec2 line = mix(square.xy, square.zw, t.y);
    return mix(line.x, line.y, t.x);
}
