#include "scene/actor.h"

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

static void play(Actor *actor, size_t index) {
    const Clip *clip = &actor->hierarchy->clips[index];
    actor->playing[index] = true;
    actor->duration = fmax(actor->duration, clip->duration);
    for (size_t i = 0; i < clip->channel_count; i++) {
        const Channel *channel = &clip->channels[i];
        (channel->move == MOVE_WEIGHTS ? actor->morphs : actor->moves)[channel->node] = true;
    }
}

static bool is_rival(const Actor *actor, const Clip *clip) {
    for (size_t i = 0; i < clip->channel_count; i++) {
        if (actor->moves[clip->channels[i].node] || actor->morphs[clip->channels[i].node]) {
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
static bool choose_clips(Actor *actor, bool timed, Error *error) {
    const Hierarchy *hierarchy = actor->hierarchy;
    const PlaybackSpec *playback = &actor->object->animation;
    const bool all = means_word(&playback->name, "all", hierarchy);
    size_t chosen = NO_ITEM;
    if (!all && !means_word(&playback->name, "none", hierarchy) &&
        !choose(&playback->name, NAMED("animation", hierarchy->clips, hierarchy->clip_count),
                &playback->record, "", &chosen, error)) {
        return false;
    }
    for (size_t i = 0; i < hierarchy->clip_count && (timed || GIVEN(actor->object, animation));
         i++) {
        if (playback->name.text ? all || i == chosen : !is_rival(actor, &hierarchy->clips[i])) {
            play(actor, i);
        }
    }
    return true;
}

bool actor_create(Actor *actor, const ObjectSpec *object, const Model *model, bool timed,
                  Arena *arena, Error *error) {
    const Hierarchy *hierarchy = &model->hierarchy;
    *actor = (Actor){object,
                     hierarchy,
                     .variant = NO_ITEM,
                     .playing = arena_alloc(arena, hierarchy->clip_count, sizeof(bool)),
                     .shown = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                     .moves = arena_alloc(arena, hierarchy->node_count, sizeof(bool)),
                     .morphs = arena_alloc(arena, hierarchy->node_count, sizeof(bool))};
    if (!actor->playing || !actor->shown || !actor->moves || !actor->morphs) {
        return FAIL_MEMORY(error);
    }
    size_t scene = hierarchy->usual_scene;
    if (!choose(&object->scene, NAMED("scene", hierarchy->scenes, hierarchy->scene_count),
                &object->record, "scene", &scene, error) ||
        !choose(&object->variant, NAMED("variant", hierarchy->variants, hierarchy->variant_count),
                &object->record, "variant", &actor->variant, error) ||
        !choose_clips(actor, timed, error)) {
        return false;
    }
    for (size_t i = 0; hierarchy->scenes && i < hierarchy->scenes[scene].root_count; i++) {
        actor->shown[hierarchy->scenes[scene].roots[i]] = true;
    }
    hierarchy_spread(hierarchy, actor->shown);
    hierarchy_spread(hierarchy, actor->moves);
    return true;
}

bool actor_deforms(const Actor *actor, const Part *part, size_t node) {
    const ModelNode *holder = &actor->hierarchy->nodes[node];
    bool deforms = deformer_is_skinned(part->deformer, holder);
    for (size_t i = 0; part->deformer && i < part->deformer->target_count; i++) {
        deforms |= actor->morphs[node] || actor->hierarchy->weights[holder->first_weight + i] != 0;
    }
    return deforms;
}

bool actor_plays(const Actor *actor, const Part *part, size_t node) {
    const ModelNode *holder = &actor->hierarchy->nodes[node];
    bool plays = actor->moves[node] || actor->morphs[node];
    if (deformer_is_skinned(part->deformer, holder)) {
        for (size_t i = 0; i < part->deformer->joints_needed; i++) {
            plays |= actor->moves[holder->skin->joints[i]];
        }
    }
    return plays && actor->duration > 0;
}

double actor_time(const Actor *actor, double time) {
    const PlaybackSpec *playback = &actor->object->animation;
    return repeat_within(playback->repeat, fmax(time - playback->delay, 0) * playback->speed, 0,
                         actor->duration);
}

double actor_end(const Actor *actor) {
    const PlaybackSpec *playback = &actor->object->animation;
    const double once =
        actor->duration / playback->speed * (playback->repeat == REPEAT_PING_PONG ? 2 : 1);
    return once > 0 ? fmin(fmax(playback->delay, 0) + once, NUMBER_LIMIT) : 0;
}
