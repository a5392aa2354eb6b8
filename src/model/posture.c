#include "model/posture.h"

#include <string.h>

bool posture_create(Posture *posture, const Hierarchy *hierarchy, Arena *arena) {
    *posture = (Posture){hierarchy, arena_alloc(arena, hierarchy->node_count, sizeof(mat4s)),
                         arena_alloc(arena, hierarchy->weight_count, sizeof(float)),
                         arena_alloc(arena, hierarchy->node_count, sizeof(Trs)),
                         arena_alloc(arena, hierarchy->node_count, sizeof(bool))};
    return posture->worlds && posture->weights && posture->moved && posture->is_moved;
}

// The last key that is not after `time`, or else the first.
static size_t key_before(const Channel *channel, float time) {
    size_t low = 0;
    for (size_t high = channel->key_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(channel->times[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

static vec4s unit_quaternion(const float *q) {
    return glms_vec4_normalize((vec4s){{q[0], q[1], q[2], q[3]}});
}

// The formulas are those of glTF 2.0, appendix C. Time is rounded as the keys were, so that a frame
// that falls on a step is never a hair before it.
static void sample(const Channel *channel, float time, float *out) {
    const size_t width = channel->width;
    const size_t key = key_before(channel, time);
    const bool cubic = channel->between == BETWEEN_CUBIC;
    const float *from = channel->values + (cubic ? 3 * key + 1 : key) * width;
    if (key + 1 == channel->key_count || time <= channel->times[key] ||
        channel->between == BETWEEN_STEP) {
        memcpy(out, from, width * sizeof *out);
        return;
    }
    const float *to = from + (cubic ? 3 : 1) * width;
    const double span = (double)channel->times[key + 1] - channel->times[key];
    const double t = ((double)time - channel->times[key]) / span;
    if (channel->move == MOVE_ROTATION && !cubic) {
        const vec4s turn = slerp(unit_quaternion(from), unit_quaternion(to), t);
        memcpy(out, turn.raw, sizeof turn.raw);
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

static float *target_of(Posture *posture, const Channel *channel) {
    const ModelNode *node = &posture->hierarchy->nodes[channel->node];
    if (channel->move == MOVE_WEIGHTS) {
        return posture->weights + node->first_weight;
    }
    Trs *trs = &posture->moved[channel->node];
    if (!posture->is_moved[channel->node]) {
        posture->is_moved[channel->node] = true;
        *trs = node->trs;
    }
    return channel->move == MOVE_TRANSLATION ? trs->translation.raw
           : channel->move == MOVE_ROTATION  ? trs->rotation.raw
                                             : trs->scale.raw;
}

void posture_set(Posture *posture, const bool *playing, double time) {
    const Hierarchy *hierarchy = posture->hierarchy;
    memset(posture->is_moved, 0, hierarchy->node_count * sizeof(bool));
    memcpy(posture->weights, hierarchy->weights, hierarchy->weight_count * sizeof(float));
    for (size_t i = 0; i < hierarchy->clip_count; i++) {
        const Clip *clip = &hierarchy->clips[i];
        for (size_t j = 0; playing[i] && j < clip->channel_count; j++) {
            sample(&clip->channels[j], (float)time, target_of(posture, &clip->channels[j]));
        }
    }
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        const size_t at = hierarchy->order[i];
        const ModelNode *node = &hierarchy->nodes[at];
        const mat4s local = posture->is_moved[at] ? trs_matrix(posture->moved[at]) : node->local;
        posture->worlds[at] =
            node->parent == NO_ITEM ? local : glms_mat4_mul(posture->worlds[node->parent], local);
    }
}
