// Bakes FBX's takes into clips. A transform depends on several curves, on pivots and on Euler
// angles, so it is sampled at every key and at every frame, and interpolated linearly between them.
#include "import/assimp/rig/fbx.h"

#include <string.h>

// A longer take is sampled this many times, besides its keys.
enum { MAX_FRAMES = 100000 };

// A step is sampled this long before and after its key, in seconds.
#define INSTANT 1e-9

typedef struct {
    Fbx *fbx;
    double ticks_per_second, start, stop;
    Arena curves;
    ARRAY(FbxProperty *) driven;
    ARRAY(double) times; // of the samples of one node
} Take;

// Turns +X towards the target, and keeps +Y as near to the file's up axis as it can.
static Trs aim(const Fbx *fbx, const FbxDrive *drive, double time) {
    mat4s world = fbx_model_world(drive->model, time);
    const vec3s to =
        glms_vec3(glms_vec4_sub(fbx_model_world(drive->target, time).col[3], world.col[3]));
    const vec3s up = glms_vec3(glms_mat4_transpose(fbx->rig->nodes.items[0].local).col[1]);
    const vec3s x = normalize_or(to, VEC3(1, 0, 0));
    const vec3s z = normalize_or(glms_vec3_cross(x, up), glms_vec3_normalize(glms_vec3_ortho(x)));
    world.col[0] = glms_vec4(x, 0);
    world.col[1] = glms_vec4(glms_vec3_cross(z, x), 0);
    world.col[2] = glms_vec4(z, 0);
    return trs_from_matrix(world);
}

static Trs drive_at(const Fbx *fbx, const FbxDrive *drive, double time) {
    switch (drive->kind) {
    case DRIVE_LOCAL:
        return fbx_model_local(drive->model, time);
    case DRIVE_COMPENSATION:
        return fbx_model_compensation(drive->model, time);
    case DRIVE_AIM:
        return aim(fbx, drive, time);
    case DRIVE_VISIBILITY:
        break;
    }
    return (Trs){.rotation = {{0, 0, 0, 1}},
                 .scale = glms_vec3_fill(fbx_model_is_visible(drive->model, time) ? 1 : 0)};
}

bool fbx_add_driven_node(Fbx *fbx, const char *name, size_t parent, FbxDrive drive) {
    drive.node = fbx->rig->nodes.count;
    return rig_add_trs_node(fbx->rig, name, parent, drive_at(fbx, &drive, 0)) &&
           ARRAY_PUSH(&fbx->drives, drive);
}

static bool read_curves(Take *take, const FbxObject *node, FbxCurve *curves) {
    for (const FbxLink *link = node->sources; link; link = link->next) {
        const char *name = link->property;
        FbxCurve *curve = &curves[strcmp(name, "d|Y") == 0 ? 1 : strcmp(name, "d|Z") == 0 ? 2 : 0];
        const FbxElement *element = link->source->element;
        if (strcmp(link->source->kind, "AnimationCurve") != 0) {
            continue;
        }
        if (!fbx_curve_read(link->source, take->ticks_per_second, &take->curves, curve)) {
            return false;
        }
        if (curve->count == 0 && fbx_value(fbx_child(element, "KeyValueFloat"), 0)->count > 1) {
            rig_warn(take->fbx->rig, "an animation curve is corrupt; skipping it");
        }
        if (fbx_child(element, "Pre-Extrapolation") || fbx_child(element, "Post-Extrapolation")) {
            rig_warn(take->fbx->rig,
                     "curves are not repeated beyond their keys; bake the animation");
        }
    }
    return true;
}

// Attaches a curve node's curves to the property that it drives.
static bool bind_curve_node(Take *take, const FbxObject *node, bool in_base_layer) {
    FbxCurve curves[3] = {0};
    if (!read_curves(take, node, curves)) {
        return false;
    }
    if (!node->target || curves[0].count + curves[1].count + curves[2].count == 0) {
        return true;
    }
    if (!in_base_layer) {
        rig_warn(take->fbx->rig,
                 "only the first animation layer of a take is read; bake the others");
        return true;
    }
    bool used = false;
    for (FbxProperty *property = node->target->animatable; property; property = property->next) {
        if (strcmp(property->name, node->target_property) != 0) {
            continue;
        }
        if (!ARRAY_PUSH(&take->driven, property)) {
            return false;
        }
        used = property->driven = true;
        memcpy(property->curves, curves, sizeof curves);
        property->value = VEC3((float)fbx_number(node, "d|X", property->rest.x),
                               (float)fbx_number(node, "d|Y", property->rest.y),
                               (float)fbx_number(node, "d|Z", property->rest.z));
    }
    // Exporters repeat each blend shape's curve on its geometry.
    used |= strcmp(node->target->kind, "Geometry") == 0;
    if (!used && (fbx_curve_varies(curves) || fbx_curve_varies(curves + 1) ||
                  fbx_curve_varies(curves + 2))) {
        rig_warn(take->fbx->rig,
                 "only the animation of transforms, visibility and blend shapes is read");
    }
    return true;
}

// A take that states no span lasts from its first key to its last.
static void find_span(Take *take, const FbxObject *stack) {
    take->start = fbx_number(stack, "LocalStart", 0) / take->ticks_per_second;
    take->stop = fbx_number(stack, "LocalStop", 0) / take->ticks_per_second;
    if (take->stop > take->start && isfinite(take->stop - take->start)) {
        return;
    }
    take->start = INFINITY;
    take->stop = -INFINITY;
    for (size_t i = 0; i < 3 * take->driven.count; i++) {
        const FbxCurve *curve = &take->driven.items[i / 3]->curves[i % 3];
        if (curve->count > 0) {
            take->start = fmin(take->start, curve->keys[0].time);
            take->stop = fmax(take->stop, curve->keys[curve->count - 1].time);
        }
    }
}

static bool add_time(Take *take, double time) {
    return ARRAY_PUSH(&take->times, fmin(fmax(time, take->start), take->stop));
}

static bool add_key_times(Take *take, const FbxProperty *property) {
    bool ok = true;
    for (int i = 0; property->driven && i < 3; i++) {
        const FbxCurve *curve = &property->curves[i];
        for (size_t k = 0; ok && k < curve->count; k++) {
            const FbxKey *key = &curve->keys[k];
            ok = add_time(take, key->time) &&
                 (k == 0 || key[-1].mode != KEY_HOLD || add_time(take, key->time - INSTANT)) &&
                 (key->mode != KEY_JUMP || add_time(take, key->time + INSTANT));
        }
    }
    return ok;
}

static bool add_model_times(Take *take, const FbxModel *model, DriveKind kind) {
    if (kind == DRIVE_VISIBILITY) {
        return add_key_times(take, &model->visibility) &&
               (!model->inherits_visibility || add_model_times(take, model->parent, kind));
    }
    bool ok = add_key_times(take, &model->translation) && add_key_times(take, &model->rotation) &&
              add_key_times(take, &model->scale);
    if (kind == DRIVE_AIM) {
        return ok && (!model->parent || add_model_times(take, model->parent, kind));
    }
    for (; ok && model->inheritance != INHERIT_NORMALLY; model = model->parent) {
        ok = add_key_times(take, &model->parent->scale);
    }
    return ok;
}

static double frame_rate(const FbxObject *settings) {
    // These are indexed by TimeMode, and 0 stands for the default or a custom rate.
    static const double RATES[] = {0,          120,        100,        60, 50,   48,         30, 30,
                                   30 / 1.001, 30 / 1.001, 25,         24, 1000, 24 / 1.001, 0,  96,
                                   72,         60 / 1.001, 120 / 1.001};
    const double mode = fbx_number(settings, "TimeMode", 0);
    const size_t count = COUNT_OF(RATES);
    double rate = mode >= 0 && mode < (double)count ? RATES[(size_t)mode] : 0;
    rate = rate > 0 ? rate : fbx_number(settings, "CustomFrameRate", 0);
    return rate >= 1 ? fmin(rate, 120) : 30;
}

static int compare_times(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

// Adds the frames between the keys, and sorts the times. Returns them as a clip's, or NULL when
// memory runs out.
static const float *finish_times(Take *take) {
    double first = take->stop;
    double last = take->start;
    for (size_t i = 0; i < take->times.count; i++) {
        first = fmin(first, take->times.items[i]);
        last = fmax(last, take->times.items[i]);
    }
    const double rate = fmin(frame_rate(&take->fbx->document->scene), MAX_FRAMES / (last - first));
    for (int i = 1; i < (last - first) * rate; i++) {
        if (!add_time(take, first + i / rate)) {
            return NULL;
        }
    }
    double *times = take->times.items;
    array_sort(times, take->times.count, sizeof *times, compare_times);
    size_t count = 0;
    for (size_t i = 0; i < take->times.count; i++) {
        // Of a frame and a key that differ only by rounding, the later one is kept.
        if (i + 1 == take->times.count || times[i + 1] - times[i] > INSTANT / 2) {
            times[count++] = times[i];
        }
    }
    take->times.count = count;
    float *result = arena_alloc(&take->fbx->rig->arena, count, sizeof *result);
    for (size_t i = 0; result && i < count; i++) {
        result[i] = (float)(times[i] - take->start);
    }
    return result;
}

// Shrinking a skinned mesh's node does not hide it, because only its joints place it.
static void warn_if_skinned(Rig *rig, size_t node) {
    for (size_t i = 0; rig->nodes.items[node].animated && i < rig->uses.count; i++) {
        const MeshUse *use = &rig->uses.items[i];
        if (use->node == node && use->deformation && use->deformation->joint_count > 0) {
            rig_warn(rig, "the visibility of skinned meshes is not animated");
        }
    }
}

static bool bake_drive(Take *take, const FbxDrive *drive) {
    Rig *rig = take->fbx->rig;
    take->times.count = 0;
    if (!add_model_times(take, drive->model, drive->kind) ||
        (drive->target && !add_model_times(take, drive->target, drive->kind))) {
        return false;
    }
    if (take->times.count == 0) {
        return true;
    }
    const float *times = finish_times(take);
    const size_t count = take->times.count;
    float *values = arena_alloc(&rig->arena, count, 10 * sizeof *values);
    if (!times || !values) {
        return false;
    }
    float *const lists[] = {values, values + 3 * count, values + 7 * count};
    for (size_t i = 0; i < count; i++) {
        const Trs trs = drive_at(take->fbx, drive, take->times.items[i]);
        memcpy(lists[TARGET_TRANSLATION] + 3 * i, &trs.translation, sizeof trs.translation);
        memcpy(lists[TARGET_ROTATION] + 4 * i, &trs.rotation, sizeof trs.rotation);
        memcpy(lists[TARGET_SCALE] + 3 * i, &trs.scale, sizeof trs.scale);
    }
    const bool steps = drive->kind == DRIVE_VISIBILITY;
    bool ok = true;
    for (ChannelTarget property = 0; ok && property < COUNT_OF(lists); property++) {
        const Channel channel = {drive->node,
                                 property,
                                 steps ? CHANNEL_INTERPOLATION_STEP : CHANNEL_INTERPOLATION_LINEAR,
                                 count,
                                 property == TARGET_ROTATION ? 4 : 3,
                                 times,
                                 lists[property]};
        ok = rig_add_channel(rig, channel, NULL);
    }
    if (steps) {
        warn_if_skinned(rig, drive->node);
    }
    return ok;
}

static bool bake_morphs(Take *take, const FbxMorphs *morphs) {
    take->times.count = 0;
    for (size_t i = 0; i < morphs->channel_count; i++) {
        if (!add_key_times(take, morphs->channels[i].percent)) {
            return false;
        }
    }
    if (take->times.count == 0) {
        return true;
    }
    const float *times = finish_times(take);
    const size_t width = morphs->deformation->target_count;
    float *values = arena_alloc(&take->fbx->rig->arena, take->times.count, width * sizeof *values);
    for (size_t i = 0; values && i < take->times.count; i++) {
        fbx_morph_weights(morphs, take->times.items[i], values + i * width);
    }
    const Channel channel = {
        0, TARGET_WEIGHTS, CHANNEL_INTERPOLATION_LINEAR, take->times.count, width, times, values};
    return times && values && rig_add_channel(take->fbx->rig, channel, morphs->deformation);
}

static bool add_take(Fbx *fbx, const FbxObject *stack, double ticks_per_second) {
    Take take = {fbx, ticks_per_second};
    bool ok = true;
    FOR_EACH_SOURCE(layer, stack, "AnimationLayer") {
        const bool is_base = take.driven.count == 0;
        FOR_EACH_SOURCE(link, layer->source, "AnimationCurveNode") {
            ok = ok && bind_curve_node(&take, link->source, is_base);
        }
    }
    // Maya writes an empty take into every file, which is no animation.
    if (ok && take.driven.count > 0) {
        find_span(&take, stack);
        ok = ARRAY_PUSH(&fbx->rig->clips, (Clip){stack->name, take.stop - take.start});
        for (size_t i = 0; ok && i < fbx->drives.count; i++) {
            ok = bake_drive(&take, &fbx->drives.items[i]);
        }
        for (size_t i = 0; ok && i < fbx->morphs.count; i++) {
            ok = bake_morphs(&take, &fbx->morphs.items[i]);
        }
    }
    for (size_t i = 0; i < take.driven.count; i++) {
        take.driven.items[i]->driven = false;
    }
    free(take.driven.items);
    free(take.times.items);
    arena_free(&take.curves);
    return ok;
}

bool fbx_add_takes(Fbx *fbx) {
    // FBX 2019.5 added a coarser unit of time. A TCDefinition of 127 keeps the old one.
    const FbxElement *header = fbx_child(&fbx->document->root, "FBXHeaderExtension");
    const FbxElement *unit = fbx_child(fbx_child(header, "OtherFlags"), "TCDefinition");
    const double ticks_per_second =
        unit && fbx_value(unit, 0)->integer != 127 ? 141120000 : 46186158000;
    for (size_t i = 0; i < fbx->document->count; i++) {
        const FbxObject *object = &fbx->document->objects[i];
        if (strcmp(object->kind, "AnimationStack") == 0 &&
            !add_take(fbx, object, ticks_per_second)) {
            return false;
        }
    }
    return true;
}
