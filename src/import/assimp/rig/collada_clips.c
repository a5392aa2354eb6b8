// Turns the animations of a Collada file into clips.
#include "import/assimp/rig/collada.h"

#include <string.h>

static double seconds(const struct aiAnimation *animation, double ticks) {
    return ticks / (animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 1);
}

// assimp samples the whole transform at once, so its three lists of keys have the same times.
static bool add_node_channels(Collada *collada, const struct aiAnimation *animation,
                              const struct aiNodeAnim *source, double start) {
    const size_t count = source->mNumPositionKeys;
    size_t node;
    if (!collada_find_node(collada, &source->mNodeName, &node) ||
        source->mNumRotationKeys != count || source->mNumScalingKeys != count) {
        rig_warn(collada->rig, "an animation does not fit its node; skipping it");
        return true;
    }
    float *times = arena_alloc(&collada->rig->arena, count, 11 * sizeof *times);
    if (!times) {
        return false;
    }
    float *const lists[] = {times + count, times + 4 * count, times + 8 * count};
    for (size_t i = 0; i < count; i++) {
        const struct aiQuaternion q = source->mRotationKeys[i].mValue;
        const vec4s rotation = glms_vec4_normalize((vec4s){{q.x, q.y, q.z, q.w}});
        times[i] = (float)(seconds(animation, source->mPositionKeys[i].mTime) - start);
        memcpy(lists[TARGET_TRANSLATION] + 3 * i, &source->mPositionKeys[i].mValue, sizeof(vec3s));
        memcpy(lists[TARGET_ROTATION] + 4 * i, &rotation, sizeof rotation);
        memcpy(lists[TARGET_SCALE] + 3 * i, &source->mScalingKeys[i].mValue, sizeof(vec3s));
    }
    bool ok = true;
    for (ChannelTarget property = 0; ok && property < COUNT_OF(lists); property++) {
        const Channel channel = {node,
                                 property,
                                 CHANNEL_INTERPOLATION_LINEAR,
                                 count,
                                 property == TARGET_ROTATION ? 4 : 3,
                                 times,
                                 lists[property]};
        ok = rig_add_channel(collada->rig, channel, NULL);
    }
    return ok;
}

// Adds the animation of all morph weights to the last clip, and lengthens it if it has no stated
// end.
static bool add_weight_channels(Collada *collada, double start, bool lengthen) {
    Rig *rig = collada->rig;
    bool ok = true;
    for (size_t i = 0; ok && i < collada->weight_channels.count; i++) {
        RigChannel item = collada->weight_channels.items[i];
        double *duration = &rig->clips.items[rig->clips.count - 1].duration;
        float *times = arena_alloc(&rig->arena, item.channel.keyframe_count, sizeof *times);
        for (size_t key = 0; times && key < item.channel.keyframe_count; key++) {
            times[key] = (float)(item.channel.times[key] - start);
            *duration = lengthen ? fmax(*duration, times[key]) : *duration;
        }
        item.channel.times = times;
        ok = times && rig_add_channel(rig, item.channel, item.morphs);
    }
    return ok;
}

static double first_time(const struct aiAnimation *animation) {
    double first = animation->mDuration;
    for (unsigned i = 0; i < animation->mNumChannels; i++) {
        const struct aiNodeAnim *channel = animation->mChannels[i];
        first = channel->mNumPositionKeys ? fmin(first, channel->mPositionKeys[0].mTime) : first;
    }
    return seconds(animation, first);
}

// Adds an animation's channels to the last clip, which begins at `start`.
static bool add_channels(Collada *collada, const struct aiAnimation *animation, double start) {
    bool ok = true;
    for (unsigned i = 0; ok && i < animation->mNumChannels; i++) {
        ok = add_node_channels(collada, animation, animation->mChannels[i], start);
    }
    return ok;
}

static bool is_text(Span span, const char *text) {
    return span.start && strlen(text) == (size_t)(span.end - span.start) &&
           strncmp(span.start, text, strlen(text)) == 0;
}

// assimp calls an animation by its name, or by its id if it has none.
static bool clip_lists(const Collada *collada, Span clip, const struct aiAnimation *animation) {
    for (Span instance; (instance = collada_next(&clip, "instance_animation")).start;) {
        const Span id = collada_attribute(instance, "url");
        const Span name =
            collada_attribute(collada_find(collada->text, "animation", "id", id), "name");
        if (is_text(name.start ? name : id, animation->mName.data)) {
            return true;
        }
    }
    return false;
}

// assimp 5.2 ignores an <animation_clip>, which is a span of the animations that it lists. If
// assimp has merged and renamed those, the clip is that span of them all.
static bool add_declared_clip(Collada *collada, Span clip) {
    const struct aiScene *scene = collada->scene;
    Span name = collada_attribute(clip, "name");
    name = name.start ? name : collada_attribute(clip, "id");
    name = name.start ? name : collada_span("");
    char *copy = arena_alloc(&collada->rig->arena, (size_t)(name.end - name.start) + 1, 1);
    if (!copy || !ARRAY_PUSH(&collada->rig->clips,
                             (Clip){memcpy(copy, name.start, (size_t)(name.end - name.start))})) {
        return false;
    }
    const char *from = collada_attribute(clip, "start").start;
    const char *to = collada_attribute(clip, "end").start;
    const double start = from ? strtod(from, NULL) : 0;
    double *duration = &collada->rig->clips.items[collada->rig->clips.count - 1].duration;
    *duration = to ? fmax(strtod(to, NULL) - start, 0) : 0;
    bool any = false;
    for (unsigned i = 0; !any && i < scene->mNumAnimations; i++) {
        any = clip_lists(collada, clip, scene->mAnimations[i]);
    }
    bool ok = true;
    for (unsigned i = 0; ok && i < scene->mNumAnimations; i++) {
        const struct aiAnimation *animation = scene->mAnimations[i];
        if (!any || clip_lists(collada, clip, animation)) {
            *duration =
                fmax(*duration,
                     (to ? strtod(to, NULL) : seconds(animation, animation->mDuration)) - start);
            ok = add_channels(collada, animation, start);
        }
    }
    return ok && add_weight_channels(collada, start, !to);
}

// If the file declares no clips, each animation is one, and they share a timeline.
bool collada_add_clips(Collada *collada) {
    const struct aiScene *scene = collada->scene;
    const bool animated = scene->mNumAnimations + collada->weight_channels.count > 0;
    if (!animated && collada_first(collada->text, "channel").start) {
        rig_warn(collada->rig, "only the animation of transforms and morph weights is read");
    } else if (animated && strstr(collada->text.start, "BEZIER")) {
        rig_warn(collada->rig, "Bezier keys are interpolated linearly; bake the animation");
    }
    double start = INFINITY;
    for (size_t i = 0; i < collada->weight_channels.count; i++) {
        start = fmin(start, collada->weight_channels.items[i].channel.times[0]);
    }
    for (unsigned i = 0; i < scene->mNumAnimations; i++) {
        start = fmin(start, first_time(scene->mAnimations[i]));
    }
    bool ok = true;
    Span rest = animated ? collada->text : (Span){0};
    for (Span clip; ok && (clip = collada_next(&rest, "animation_clip")).start;) {
        ok = add_declared_clip(collada, clip);
    }
    const bool declared = collada->rig->clips.count > 0;
    for (unsigned i = 0; ok && !declared && i < scene->mNumAnimations; i++) {
        const struct aiAnimation *animation = scene->mAnimations[i];
        const Clip clip = {animation->mName.data,
                           fmax(seconds(animation, animation->mDuration) - start, 0)};
        ok = ARRAY_PUSH(&collada->rig->clips, clip) && add_channels(collada, animation, start);
    }
    if (ok && !declared && collada->weight_channels.count > 0) {
        ok = (collada->rig->clips.count > 0 || ARRAY_PUSH(&collada->rig->clips, (Clip){""})) &&
             add_weight_channels(collada, start, true);
    }
    return ok;
}
