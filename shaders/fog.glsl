// How much of what is at a point shows through the fog before it. Needs lights.glsl.
float fog_visibility(vec3 P) {
#ifdef FOG
    float distance = mix(dot(P, CAMERA_AHEAD.xyz), length(P), TO_EYE.w);
    float x = max(distance - FOG_SHAPE.x, 0.0) * FOG_SHAPE.y;
#if FOG == 0
    float visibility = pow(max(1.0 - x, 1e-20), FOG_SHAPE.z);
#elif FOG == 1
    float visibility = exp(-x * FOG_SHAPE.z);
#else
    float visibility = exp(-x * x * FOG_SHAPE.z);
#endif
    return max(visibility, FOG_SHAPE.w);
#else
    return 1.0;
#endif
}

vec3 through_fog(vec3 color, vec3 P) {
#ifdef FOG
    return mix(FOG_COLOR.rgb, color, fog_visibility(P));
#else
    return color;
#endif
}
