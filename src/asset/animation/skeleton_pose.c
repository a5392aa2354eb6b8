#include "asset/animation/skeleton_pose.h"

#include <string.h>

bool skeleton_pose_create(SkeletonPose *skeleton_pose, const Hierarchy *hierarchy, Arena *arena) {
    *skeleton_pose =
        (SkeletonPose){hierarchy,
                       arena_alloc(arena, hierarchy->node_count, sizeof(mat4s)),
                       arena_alloc(arena, hierarchy->weight_count, sizeof(float)),
                       arena_alloc(arena, hierarchy->node_count, sizeof(Trs)),
                       arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                       arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                       arena_alloc(arena, hierarchy->property_set_count, sizeof(PropertySet))};
    return skeleton_pose->worlds && skeleton_pose->weights && skeleton_pose->animated &&
           skeleton_pose->is_animated && skeleton_pose->hidden && skeleton_pose->property_sets;
}

// Returns the last keyframe at or before `time`, or the first keyframe if there is none.
static size_t keyframe_before(const Channel *channel, float time) {
    size_t low = 0;
    for (size_t high = channel->keyframe_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(channel->times[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

static vec4s unit_quaternion(const float *q) {
    return glms_vec4_normalize((vec4s){{q[0], q[1], q[2], q[3]}});
}

// Samples a channel with the formulas of glTF 2.0, appendix C. `time` is a float like the keyframe
// times, so that a frame that falls exactly on a step is never rounded to just before it.
static void sample_channel(const Channel *channel, float time, float *out) {
    const size_t width = channel->width;
    const size_t keyframe = keyframe_before(channel, time);
    const bool cubic = channel->interpolation == CHANNEL_INTERPOLATION_CUBIC;
    const float *from = channel_value(channel, keyframe);
    if (keyframe + 1 == channel->keyframe_count || time <= channel->times[keyframe] ||
        channel->interpolation == CHANNEL_INTERPOLATION_STEP) {
        memcpy(out, from, width * sizeof *out);
        return;
    }
    const float *to = from + (cubic ? 3 : 1) * width;
    const double span = (double)channel->times[keyframe + 1] - channel->times[keyframe];
    const double t = ((double)time - channel->times[keyframe]) / span;
    if (channel->property == TARGET_ROTATION && !cubic) {
        const vec4s rotation = slerp(unit_quaternion(from), unit_quaternion(to), t);
        memcpy(out, rotation.raw, sizeof rotation.raw);
        return;
    }
    for (size_t i = 0; i < width; i++) {
        double value = from[i] + ((double)to[i] - from[i]) * (cubic ? ease(t) : t);
        if (cubic) {
            value += span * t * (1 - t) * ((1 - t) * from[width + i] - t * from[2 * width + i]);
        }
        out[i] = (float)value;
    }
}

static float *target_of(SkeletonPose *skeleton_pose, const Channel *channel) {
    if (channel->property == TARGET_PROPERTY) {
        return (float *)&skeleton_pose->property_sets[channel->item] + channel->offset;
    }
    const ModelNode *node = &skeleton_pose->hierarchy->nodes[channel->item];
    if (channel->property == TARGET_WEIGHTS) {
        return skeleton_pose->weights + node->first_weight + channel->offset;
    }
    Trs *trs = &skeleton_pose->animated[channel->item];
    if (!skeleton_pose->is_animated[channel->item]) {
        skeleton_pose->is_animated[channel->item] = true;
        *trs = node->trs;
    }
    return channel->property == TARGET_TRANSLATION ? trs->translation.raw
           : channel->property == TARGET_ROTATION  ? trs->rotation.raw
                                                   : trs->scale.raw;
}

static void apply_channel(SkeletonPose *skeleton_pose, const Channel *channel, float time) {
    if (channel->property == TARGET_VISIBILITY) {
        // There is nothing between hidden and visible, so every interpolation steps.
        skeleton_pose->hidden[channel->item] =
            *channel_value(channel, keyframe_before(channel, time)) == 0;
    } else {
        sample_channel(channel, time, target_of(skeleton_pose, channel));
    }
}

void skeleton_pose_set(SkeletonPose *skeleton_pose, const bool *playing, double time) {
    const Hierarchy *hierarchy = skeleton_pose->hierarchy;
    memset(skeleton_pose->is_animated, 0, hierarchy->node_count * sizeof(bool));
    for (size_t i = 0; i < hierarchy->weight_count; i++) {
        skeleton_pose->weights[i] = hierarchy->weights[i];
    }
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        skeleton_pose->hidden[i] = hierarchy->nodes[i].hidden;
    }
    for (size_t i = 0; i < hierarchy->property_set_count; i++) {
        skeleton_pose->property_sets[i] = hierarchy->property_sets[i];
    }
    for (size_t i = 0; i < hierarchy->clip_count; i++) {
        const Clip *clip = &hierarchy->clips[i];
        for (size_t j = 0; playing[i] && j < clip->channel_count; j++) {
            apply_channel(skeleton_pose, &clip->channels[j], (float)time);
        }
    }
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        const size_t at = hierarchy->order[i];
        const ModelNode *node = &hierarchy->nodes[at];
        const mat4s local =
            skeleton_pose->is_animated[at] ? trs_matrix(skeleton_pose->animated[at]) : node->local;
        skeleton_pose->worlds[at] = node->parent == NO_ITEM
                                        ? local
                                        : glms_mat4_mul(skeleton_pose->worlds[node->parent], local);
        skeleton_pose->hidden[at] |= node->parent != NO_ITEM && skeleton_pose->hidden[node->parent];
    }
}

static const PropertySet *posed_set(const SkeletonPose *skeleton_pose, const PropertySet *rest) {
    return &skeleton_pose->property_sets[rest - skeleton_pose->hierarchy->property_sets];
}

ModelCamera skeleton_pose_camera(const SkeletonPose *skeleton_pose, const ModelCamera *rest) {
    ModelCamera camera = *rest;
    if (rest->animated) {
        camera_properties_apply(&posed_set(skeleton_pose, rest->animated)->camera, &camera);
    }
    return camera;
}

ModelLight skeleton_pose_light(const SkeletonPose *skeleton_pose, const ModelLight *rest) {
    ModelLight light = *rest;
    if (rest->animated) {
        light_properties_apply(&posed_set(skeleton_pose, rest->animated)->light, &light);
    }
    return light;
}

Material skeleton_pose_material(const SkeletonPose *skeleton_pose, const Material *rest) {
    Material material = *rest;
    if (rest->animated) {
        material_properties_apply(&posed_set(skeleton_pose, rest->animated)->material, &material);
    }
    return material;
}
