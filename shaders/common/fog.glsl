// The transmittance of the fog between the eye and a point. Needs lights.glsl.
float fog_visibility(vec3 P) {
#ifdef FOG
    float distance = mix(dot(P, frame_view_axis), length(P), frame_to_eye.w);
    float x = max(distance - frame_fog_start, 0.0) * frame_fog_rate;
#if FOG == FOG_LINEAR
    float visibility = pow(max(1.0 - x, 1e-20), frame_fog_power);
#elif FOG == FOG_EXPONENTIAL
    float visibility = exp(-x * frame_fog_power);
#else
    float visibility = exp(-x * x * frame_fog_power);
#endif
    return max(visibility, frame_fog_floor);
#else
    return 1.0;
#endif
}

vec3 apply_fog(vec3 color, vec3 P) {
#ifdef FOG
    return mix(frame_fog_color, color, fog_visibility(P));
#else
    return color;
#endif
}
