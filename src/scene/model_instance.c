#include "scene/model_instance.h"

#include "base/suggestion.h"

#include <string.h>

// An array of scenes, variants or clips. Each item starts with a pointer to its name.
typedef struct {
    const char *what;
    const void *items;
    size_t count, item_size;
} NamedList;

#define NAMED_LIST(what, items, count) ((NamedList){what, items, count, sizeof *(items)})

static const char *name_at(NamedList list, size_t index) {
    return *(const char *const *)((const char *)list.items + index * list.item_size);
}

// Resolves a choice to an index in `list`. Leaves *index unchanged if nothing was chosen.
static bool resolve_choice(const Choice *choice, NamedList list, const Record *record,
                           const char *key, size_t *index, Error *error) {
    if (!choice->text) {
        return true;
    }
    Suggestion suggestion = {.word = choice->text};
    for (*index = 0; *index < list.count; ++*index) {
        if (choice_matches_name(choice, name_at(list, *index))) {
            return true;
        }
        if (name_at(list, *index)[0]) {
            suggestion_offer(&suggestion, name_at(list, *index));
        }
    }
    *index = choice_index(choice);
    if (*index < list.count) {
        return true;
    }
    error_set(error, STATUS_INPUT, "there is no %s \"%.60s\"; the model has %zu%s", list.what,
              choice->text, list.count, list.count ? ", counted from 0" : "");
    suggestion_explain(&suggestion, error);
    record_locate_error(record, key, error);
    return false;
}

static bool *flags_of(const ModelInstance *model_instance, ChannelTarget property) {
    return property == TARGET_PROPERTY     ? model_instance->changes
           : property == TARGET_VISIBILITY ? model_instance->blinks
           : property == TARGET_WEIGHTS    ? model_instance->morphs
                                           : model_instance->moves;
}

static void enable_clip(ModelInstance *model_instance, size_t index) {
    const Clip *clip = &model_instance->hierarchy->clips[index];
    model_instance->playing[index] = true;
    model_instance->duration = fmax(model_instance->duration, clip->duration);
    for (size_t i = 0; i < clip->channel_count; i++) {
        flags_of(model_instance, clip->channels[i].property)[clip->channels[i].item] = true;
    }
}

static bool overlaps_playing_clips(const ModelInstance *model_instance, const Clip *clip) {
    for (size_t i = 0; i < clip->channel_count; i++) {
        const ChannelTarget property = clip->channels[i].property;
        const size_t item = clip->channels[i].item;
        if (property == TARGET_PROPERTY || property == TARGET_VISIBILITY
                ? flags_of(model_instance, property)[item]
                : model_instance->moves[item] || model_instance->morphs[item]) {
            return true;
        }
    }
    return false;
}

static bool ever_shows(const Channel *channel) {
    bool shows = false;
    for (size_t i = 0; i < channel->keyframe_count; i++) {
        shows |= *channel_value(channel, i) != 0;
    }
    return shows;
}

// A node that is never visible is left out of the scene, and so costs nothing.
static void find_drawn_nodes(ModelInstance *model_instance) {
    const Hierarchy *hierarchy = model_instance->hierarchy;
    bool *always_hidden = model_instance->drawn;
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        always_hidden[i] = hierarchy->nodes[i].hidden;
    }
    for (size_t i = 0; i < hierarchy->clip_count; i++) {
        for (size_t j = 0; model_instance->playing[i] && j < hierarchy->clips[i].channel_count;
             j++) {
            const Channel *channel = &hierarchy->clips[i].channels[j];
            if (channel->property == TARGET_VISIBILITY) {
                always_hidden[channel->item] = !ever_shows(channel);
            }
        }
    }
    hierarchy_mark_descendants(hierarchy, always_hidden);
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        model_instance->drawn[i] = model_instance->shown[i] && !always_hidden[i];
    }
}

// Whether the choice is `keyword`, ignoring letter case. If it is written in a different case and a
// clip has exactly that name, it refers to the clip instead.
static bool is_keyword(const Choice *choice, const char *keyword, const Hierarchy *hierarchy) {
    if (!choice->text || strcasecmp(choice->text, keyword) != 0) {
        return false;
    }
    for (size_t i = 0; !choice_matches_name(choice, keyword) && i < hierarchy->clip_count; i++) {
        if (choice_matches_name(choice, hierarchy->clips[i].name)) {
            return false;
        }
    }
    return true;
}

// glTF does not say which clips should play. Clips that animate the same nodes are alternatives,
// such as a walk and a run. Clips that animate different nodes are usually one animation that was
// exported object by object. So by default, a clip plays unless it overlaps an earlier one.
static bool choose_clips(ModelInstance *model_instance, bool autoplay, Error *error) {
    const Hierarchy *hierarchy = model_instance->hierarchy;
    const PlaybackSpec *playback = &model_instance->object->animation;
    const bool all = is_keyword(&playback->name, "all", hierarchy);
    size_t chosen = NO_ITEM;
    if (!all && !is_keyword(&playback->name, "none", hierarchy) &&
        !resolve_choice(&playback->name,
                        NAMED_LIST("animation", hierarchy->clips, hierarchy->clip_count),
                        &playback->record, "", &chosen, error)) {
        return false;
    }
    for (size_t i = 0;
         i < hierarchy->clip_count && (autoplay || GIVEN(model_instance->object, animation)); i++) {
        if (playback->name.text ? all || i == chosen
                                : !overlaps_playing_clips(model_instance, &hierarchy->clips[i])) {
            enable_clip(model_instance, i);
        }
    }
    return true;
}

bool model_instance_create(ModelInstance *model_instance, const ObjectSpec *object,
                           const Model *model, bool autoplay, Arena *arena, Error *error) {
    const Hierarchy *hierarchy = &model->hierarchy;
    *model_instance =
        (ModelInstance){object,
                        hierarchy,
                        .variant = NO_ITEM,
                        .playing = arena_alloc(arena, hierarchy->clip_count, sizeof(bool)),
                        .shown = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .moves = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .morphs = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .blinks = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .drawn = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .changes = arena_alloc(arena, hierarchy->property_set_count, sizeof(bool))};
    if (!model_instance->playing || !model_instance->shown || !model_instance->moves ||
        !model_instance->morphs || !model_instance->blinks || !model_instance->drawn ||
        !model_instance->changes) {
        return FAIL_MEMORY(error);
    }
    size_t scene = hierarchy->default_scene;
    if (!resolve_choice(&object->scene,
                        NAMED_LIST("scene", hierarchy->scenes, hierarchy->scene_count),
                        &object->record, "scene", &scene, error) ||
        !resolve_choice(&object->variant,
                        NAMED_LIST("variant", hierarchy->variants, hierarchy->variant_count),
                        &object->record, "variant", &model_instance->variant, error) ||
        !choose_clips(model_instance, autoplay, error)) {
        return false;
    }
    for (size_t i = 0; hierarchy->scenes && i < hierarchy->scenes[scene].root_count; i++) {
        model_instance->shown[hierarchy->scenes[scene].roots[i]] = true;
    }
    hierarchy_mark_descendants(hierarchy, model_instance->shown);
    hierarchy_mark_descendants(hierarchy, model_instance->moves);
    hierarchy_mark_descendants(hierarchy, model_instance->blinks);
    find_drawn_nodes(model_instance);
    return true;
}

bool model_instance_deforms(const ModelInstance *model_instance, const Part *part, size_t node) {
    const ModelNode *model_node = &model_instance->hierarchy->nodes[node];
    bool deforms = deformer_is_skinned(part->deformer, model_node);
    for (size_t i = 0; part->deformer && i < part->deformer->target_count; i++) {
        deforms |= model_instance->morphs[node] ||
                   model_instance->hierarchy->weights[model_node->first_weight + i] != 0;
    }
    return deforms;
}

bool model_instance_animates(const ModelInstance *model_instance, const Part *part, size_t node) {
    const ModelNode *model_node = &model_instance->hierarchy->nodes[node];
    bool animated = model_instance->moves[node] || model_instance->morphs[node];
    if (deformer_is_skinned(part->deformer, model_node)) {
        for (size_t i = 0; i < part->deformer->joints_needed; i++) {
            animated |= model_instance->moves[model_node->skin->joints[i]];
        }
    }
    return animated && model_instance->duration > 0;
}

bool model_instance_changes_material(const ModelInstance *model_instance,
                                     const Material *material) {
    return material->animated &&
           model_instance->changes[material->animated - model_instance->hierarchy->property_sets];
}

double model_instance_time(const ModelInstance *model_instance, double time) {
    const PlaybackSpec *playback = &model_instance->object->animation;
    return repeat_within(playback->repeat, fmax(time - playback->delay, 0) * playback->speed, 0,
                         model_instance->duration);
}

double model_instance_end(const ModelInstance *model_instance) {
    const PlaybackSpec *playback = &model_instance->object->animation;
    const double cycle_duration =
        model_instance->duration / playback->speed * (playback->repeat == REPEAT_PING_PONG ? 2 : 1);
    return cycle_duration > 0 ? fmin(fmax(playback->delay, 0) + cycle_duration, NUMBER_LIMIT) : 0;
}
