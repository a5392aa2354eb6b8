#include "import/gltf/animation.h"

#include "import/gltf/accessor.h"
#include "import/gltf/pointer.h"

#include <string.h>

// Returns false if the channel should be skipped: its target is one that gnomon lacks, or it
// animates the weights of a node that has no morph targets.
static bool read_target(Gltf *gltf, const json_object *target, Channel *channel) {
    static const char *const paths[] = {"translation", "rotation", "scale", "weights"};
    if (gltf_is_pointer(gltf, target)) {
        return gltf_resolve_pointer(gltf, target, channel);
    }
    const char *path = gltf_string(gltf, target, "path");
    *channel = (Channel){gltf_index(gltf, target, "node", "nodes")};
    if (!gltf_require(gltf, target, "path") || !path || channel->item == NO_ITEM) {
        return false;
    }
    const size_t widths[] = {3, 4, 3, gltf->model->hierarchy.nodes[channel->item].weight_count};
    for (ChannelTarget property = 0; property < COUNT_OF(paths); property++) {
        if (strcmp(path, paths[property]) == 0) {
            channel->property = property;
            channel->width = widths[property];
            return channel->width > 0;
        }
    }
    return false;
}

static bool read_keyframes(Gltf *gltf, const json_object *sampler, Channel *channel) {
    static const char *const interpolations[] = {"LINEAR", "STEP", "CUBICSPLINE", NULL};
    channel->interpolation =
        (ChannelInterpolation)gltf_enum(gltf, sampler, "interpolation", interpolations);
    const size_t width = channel->property == TARGET_WEIGHTS ? 1 : channel->width;
    Accessor *times = gltf_accessor(gltf, sampler, "input", 1, 1);
    Accessor *values = gltf_accessor(gltf, sampler, "output", width, width);
    if (!times || !values || times->count == 0) {
        return GLTF_FAIL(gltf, sampler, NULL, "needs an \"input\" and an \"output\" with a key");
    }
    const size_t items_per_keyframe =
        channel->width / width * (channel->interpolation == CHANNEL_INTERPOLATION_CUBIC ? 3 : 1);
    if (values->count != times->count * items_per_keyframe) {
        return GLTF_FAIL(gltf, sampler, "output", "has %zu items, but %zu keys need %zu",
                         values->count, times->count, times->count * items_per_keyframe);
    }
    channel->keyframe_count = times->count;
    channel->times = gltf_accessor_floats(gltf, times);
    channel->values = gltf_accessor_floats(gltf, values);
    if (!channel->times || !channel->values) {
        return false;
    }
    for (size_t i = 1; i < channel->keyframe_count; i++) {
        if (channel->times[i] < channel->times[i - 1]) {
            return GLTF_FAIL(gltf, sampler, "input", "time runs backwards at key %zu", i);
        }
    }
    return true;
}

// A pointer that is left out still counts towards the clip's length, so that the other channels
// loop when they do in other programs.
static double end_of_skipped(Gltf *gltf, const json_object *sampler) {
    Accessor *input = gltf_accessor(gltf, sampler, "input", 1, 1);
    const float *times = input && input->count > 0 ? gltf_accessor_floats(gltf, input) : NULL;
    return times ? times[input->count - 1] : 0;
}

static void read_clip(Gltf *gltf, const json_object *json, Clip *clip) {
    const json_object *list = gltf_array(gltf, json, "channels");
    const json_object *samplers = gltf_array(gltf, json, "samplers");
    Channel *channels = gltf_alloc_in_model(gltf, json_count(list), sizeof *channels);
    *clip = (Clip){.name = gltf_name(gltf, json), .channels = channels};
    for (size_t i = 0; channels && i < json_count(list) && !gltf->failed; i++) {
        const json_object *item = gltf_at(gltf, list, i);
        const size_t sampler =
            gltf_index_among(gltf, item, "sampler", json_count(samplers), "samplers");
        Channel *channel = &channels[clip->channel_count];
        const json_object *target = gltf_object(gltf, item, "target");
        if (gltf_require(gltf, item, "sampler") && gltf_require(gltf, item, "target") &&
            read_target(gltf, target, channel) &&
            read_keyframes(gltf, gltf_at(gltf, samplers, sampler), channel)) {
            clip->duration = fmax(clip->duration, channel->times[channel->keyframe_count - 1]);
            clip->channel_count++;
        } else if (gltf_is_pointer(gltf, target)) {
            clip->duration =
                fmax(clip->duration, end_of_skipped(gltf, gltf_at(gltf, samplers, sampler)));
        }
    }
}

bool gltf_read_animations(Gltf *gltf) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    hierarchy->clip_count = gltf_count(gltf, "animations");
    hierarchy->clips = gltf_alloc_in_model(gltf, hierarchy->clip_count, sizeof *hierarchy->clips);
    for (size_t i = 0; i < hierarchy->clip_count && !gltf->failed; i++) {
        read_clip(gltf, gltf_item(gltf, "animations", i), &hierarchy->clips[i]);
    }
    return !gltf->failed;
}
