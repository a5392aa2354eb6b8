// The point being shaded, from what the rasteriser hands over. Needs material.glsl and lights.glsl.
ShadingPoint shading_point() {
    ShadingPoint point;
    point.P = v_position;
    point.V = towards_eye(v_position);
    // One derivative is scaled up first, because in a tiny scene their product would underflow.
    vec3 dx = dFdx(v_position), dy = dFdy(v_position);
    float step_squared = max(dot(dx, dx) + dot(dy, dy), 1e-36);
    vec3 face = cross(dy * (1.0 / step_squared), dx);
    point.face_N = face * inversesqrt(max(dot(face, face), 1e-30));

    vec3 N = v_normal.xyz * inversesqrt(max(dot(v_normal.xyz, v_normal.xyz), 1e-30));
    // The winding says which side is seen, unless the normals plainly disagree with it.
    float side = gl_FrontFacing ? 1.0 : -1.0;
    point.bulge = v_normal.w;
#if defined LINES_OR_POINTS
    // Lines and points have no plane to find; lifting them keeps them clear of their own shadows.
    point.face_N = N * side;
    point.bulge += 2.0 * sqrt(step_squared);
#elif defined FLAT
    N = point.face_N * side;
    point.bulge = 0.0;
#else
    side = dot(N, point.face_N) * side < -0.5 ? -side : side;
#endif
    point.side = side;
    point.smooth_N = N * side;
#ifdef NORMAL_MAP
    point.N = material_normal(N) * side;
#else
    point.N = point.smooth_N;
#endif
    point.pixel = sqrt(min(dot(dx, dx), dot(dy, dy)));
    return point;
}
