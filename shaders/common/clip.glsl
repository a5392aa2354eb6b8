// Views give depths from 0 to 1. Without ARB_clip_control, GL wants them from -1 to 1.
vec4 to_gl_clip(vec4 position) {
#ifndef CLIP_CONTROL
    position.z = 2.0 * position.z - position.w;
#endif
    return position;
}
