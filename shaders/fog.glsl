// How much of what is at a point shows through the fog before it. Needs lights.glsl.
float fog_visibility(vec3 P) {
#ifdef FOG
    float distance = mix(dot(P, u_camera_ahead.xyz), length(P), u_to_eye.w);
    float x = max(distance - u_fog.x, 0.0) * u_fog.y;
#if FOG == 0
    float visibility = pow(max(1.0 - x, 1e-20), u_fog.z);
#elif FOG == 1
    float visibility = exp(-x * u_fog.z);
#else
    float visibility = exp(-x * x * u_fog.z);
#endif
    return max(visibility, u_fog.w);
#else
    return 1.0;
#endif
}

vec3 through_fog(vec3 color, vec3 P) {
#ifdef FOG
    return mix(u_fog_color.rgb, color, fog_visibility(P));
#else
    return color;
#endif
}
