#include "scene/model_instance.h"

#include "base/suggestion.h"

#include <string.h>

// Things of one kind, each of which starts with its name.
typedef struct {
    const char *what;
    const void *items;
    size_t count, item_size;
} Named;

#define NAMED(what, items, count) ((Named){what, items, count, sizeof *(items)})

static const char *name_at(Named list, size_t index) {
    return *(const char *const *)((const char *)list.items + index * list.item_size);
}

// Leaves *index alone if there is no choice.
static bool choose(const Choice *choice, Named list, const Record *record, const char *key,
                   size_t *index, Error *error) {
    if (!choice->text) {
        return true;
    }
    Suggestion suggestion = {.word = choice->text};
    for (*index = 0; *index < list.count; ++*index) {
        if (choice_names(choice, name_at(list, *index))) {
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
    record_blame(record, key, error);
    return false;
}

static void play(ModelInstance *model_instance, size_t index) {
    const Clip *clip = &model_instance->hierarchy->clips[index];
    model_instance->playing[index] = true;
    model_instance->duration = fmax(model_instance->duration, clip->duration);
    for (size_t i = 0; i < clip->channel_count; i++) {
        const Channel *channel = &clip->channels[i];
        (channel->move == TARGET_WEIGHTS ? model_instance->morphs
                                         : model_instance->moves)[channel->node] = true;
    }
}

static bool is_rival(const ModelInstance *model_instance, const Clip *clip) {
    for (size_t i = 0; i < clip->channel_count; i++) {
        if (model_instance->moves[clip->channels[i].node] ||
            model_instance->morphs[clip->channels[i].node]) {
            return true;
        }
    }
    return false;
}

// In any letter case, but a spelling other than `word` may be a clip's name.
static bool means_word(const Choice *choice, const char *word, const Hierarchy *hierarchy) {
    if (!choice->text || strcasecmp(choice->text, word) != 0) {
        return false;
    }
    for (size_t i = 0; !choice_names(choice, word) && i < hierarchy->clip_count; i++) {
        if (choice_names(choice, hierarchy->clips[i].name)) {
            return false;
        }
    }
    return true;
}

// glTF does not say what should play. Clips for the same nodes are alternatives, such as a walk and
// a run; clips for different nodes are mostly one animation that was exported object by object.
static bool choose_clips(ModelInstance *model_instance, bool timed, Error *error) {
    const Hierarchy *hierarchy = model_instance->hierarchy;
    const PlaybackSpec *playback = &model_instance->object->animation;
    const bool all = means_word(&playback->name, "all", hierarchy);
    size_t chosen = NO_ITEM;
    if (!all && !means_word(&playback->name, "none", hierarchy) &&
        !choose(&playback->name, NAMED("animation", hierarchy->clips, hierarchy->clip_count),
                &playback->record, "", &chosen, error)) {
        return false;
    }
    for (size_t i = 0;
         i < hierarchy->clip_count && (timed || GIVEN(model_instance->object, animation)); i++) {
        if (playback->name.text ? all || i == chosen
                                : !is_rival(model_instance, &hierarchy->clips[i])) {
            play(model_instance, i);
        }
    }
    return true;
}

bool model_instance_create(ModelInstance *model_instance, const ObjectSpec *object,
                           const Model *model, bool timed, Arena *arena, Error *error) {
    const Hierarchy *hierarchy = &model->hierarchy;
    *model_instance =
        (ModelInstance){object,
                        hierarchy,
                        .variant = NO_ITEM,
                        .playing = arena_alloc(arena, hierarchy->clip_count, sizeof(bool)),
                        .shown = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .moves = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                        .morphs = arena_alloc(arena, hierarchy->node_count, sizeof(bool))};
    if (!model_instance->playing || !model_instance->shown || !model_instance->moves ||
        !model_instance->morphs) {
        return FAIL_MEMORY(error);
    }
    size_t scene = hierarchy->default_scene;
    if (!choose(&object->scene, NAMED("scene", hierarchy->scenes, hierarchy->scene_count),
                &object->record, "scene", &scene, error) ||
        !choose(&object->variant, NAMED("variant", hierarchy->variants, hierarchy->variant_count),
                &object->record, "variant", &model_instance->variant, error) ||
        !choose_clips(model_instance, timed, error)) {
        return false;
    }
    for (size_t i = 0; hierarchy->scenes && i < hierarchy->scenes[scene].root_count; i++) {
        model_instance->shown[hierarchy->scenes[scene].roots[i]] = true;
    }
    hierarchy_mark_descendants(hierarchy, model_instance->shown);
    hierarchy_mark_descendants(hierarchy, model_instance->moves);
    return true;
}

bool model_instance_deforms(const ModelInstance *model_instance, const Part *part, size_t node) {
    const ModelNode *holder = &model_instance->hierarchy->nodes[node];
    bool deforms = deformer_is_skinned(part->deformer, holder);
    for (size_t i = 0; part->deformer && i < part->deformer->target_count; i++) {
        deforms |= model_instance->morphs[node] ||
                   model_instance->hierarchy->weights[holder->first_weight + i] != 0;
    }
    return deforms;
}

bool model_instance_animates(const ModelInstance *model_instance, const Part *part, size_t node) {
    const ModelNode *holder = &model_instance->hierarchy->nodes[node];
    bool plays = model_instance->moves[node] || model_instance->morphs[node];
    if (deformer_is_skinned(part->deformer, holder)) {
        for (size_t i = 0; i < part->deformer->joints_needed; i++) {
            plays |= model_instance->moves[holder->skin->joints[i]];
        }
    }
    return plays && model_instance->duration > 0;
}

double model_instance_time(const ModelInstance *model_instance, double time) {
    const PlaybackSpec *playback = &model_instance->object->animation;
    return repeat_within(playback->repeat, fmax(time - playback->delay, 0) * playback->speed, 0,
                         model_instance->duration);
}

double model_instance_end(const ModelInstance *model_instance) {
    const PlaybackSpec *playback = &model_instance->object->animation;
    const double once =
        model_instance->duration / playback->speed * (playback->repeat == REPEAT_PING_PONG ? 2 : 1);
    return once > 0 ? fmin(fmax(playback->delay, 0) + once, NUMBER_LIMIT) : 0;
}
