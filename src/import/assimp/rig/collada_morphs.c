// Reads Collada's morph controllers from the text. assimp supplies their targets as plain meshes.
#include "import/assimp/rig/collada.h"

#include <string.h>

typedef struct {
    float *times, *values;
    size_t count;
} Curve;

static int length_of(Span span) {
    return (int)(span.end - span.start);
}

// Returns the <source>, within `scope`, that the element's <input> with this semantic refers to.
static Span input_source(Span scope, Span element, const char *semantic) {
    const Span input = collada_find(element, "input", "semantic", collada_span(semantic));
    return collada_find(scope, "source", "id", collada_attribute(input, "source"));
}

// Returns the id of a morph's target, or an empty span if it has no more.
static Span target_id(Span morph, size_t index) {
    const Span source = input_source(morph, morph, "MORPH_TARGET");
    Span list = collada_first(source, "IDREF_array");
    list = list.start ? list : collada_first(source, "Name_array");
    Span id = {.end = list.start ? strchr(list.start, '>') + 1 : ""};
    for (size_t i = 0; i <= index; i++) {
        id.start = id.end + strspn(id.end, " \t\r\n");
        id.end = id.start + strcspn(id.start, " \t\r\n<");
    }
    return id.end > id.start ? id : (Span){0};
}

static void replace_all(Buffer *text, const Buffer *from, const Buffer *to) {
    Buffer result = {.failed = text->failed || from->failed || to->failed};
    const char *at = buffer_text(text);
    for (const char *found; !result.failed && (found = strstr(at, from->data));
         at = found + from->size) {
        buffer_append(&result, at, (size_t)(found - at));
        buffer_append(&result, to->data, to->size);
    }
    buffer_append_text(&result, at);
    buffer_free(text);
    *text = result;
}

// Makes references to the controller refer to its mesh.
static void bypass(Span controller, Span morph, bool with_targets, Buffer *copy) {
    const Span id = collada_attribute(controller, "id");
    const Span mesh = collada_attribute(morph, "source");
    Buffer from = {0};
    Buffer to = {0};
    for (const char *quote = "\"'"; id.start && mesh.start && *quote; quote++) {
        buffer_printf(&from, "#%.*s%c", length_of(id), id.start, *quote);
        buffer_printf(&to, "#%.*s%c", length_of(mesh), mesh.start, *quote);
        replace_all(copy, &from, &to);
        buffer_free(&from);
        buffer_free(&to);
    }
    Span target;
    for (size_t i = 0; with_targets && (target = target_id(morph, i)).start; i++) {
        buffer_printf(&to, "<node><instance_geometry url='#%.*s'/></node>", length_of(target),
                      target.start);
    }
    buffer_append_text(&from, "</visual_scene>");
    buffer_append_text(&to, "</visual_scene>");
    replace_all(copy, &from, &to);
    buffer_free(&from);
    buffer_free(&to);
}

bool collada_replace_morphs(const char *text, bool with_targets, Buffer *copy) {
    if (!strstr(text, "<morph")) {
        return true;
    }
    buffer_append_text(copy, text);
    Span rest = collada_span(text);
    for (Span item; !copy->failed && (item = collada_next(&rest, "controller")).start;) {
        if (collada_first(item, "morph").start) {
            memset(copy->data + (item.start - text), ' ', (size_t)length_of(item));
        }
    }
    // The target of a weight's channel names no node, and so has no slash.
    rest = collada_span(text);
    for (Span item; !copy->failed && (item = collada_next(&rest, "channel")).start;) {
        const Span target = collada_attribute(item, "target");
        if (target.start && !memchr(target.start, '/', (size_t)length_of(target))) {
            memset(copy->data + (item.start - text), ' ', (size_t)length_of(item));
        }
    }
    rest = collada_span(text);
    for (Span item; (item = collada_next(&rest, "controller")).start;) {
        if (collada_first(item, "morph").start) {
            bypass(item, collada_first(item, "morph"), with_targets, copy);
        }
    }
    return !copy->failed;
}

// assimp splits a mesh and its targets by material, in the same way.
static const struct aiMesh *find_target(const Collada *collada, const MeshUse *use, Span id) {
    unsigned piece = 0;
    for (const MeshUse *other = collada->rig->uses.items; other < use; other++) {
        piece +=
            other->node == use->node && strcmp(other->mesh->mName.data, use->mesh->mName.data) == 0;
    }
    const struct aiNode *root = collada->scene->mRootNode;
    for (unsigned i = root->mNumChildren; i-- > 0;) {
        const struct aiNode *node = root->mChildren[i];
        const struct aiMesh *mesh =
            piece < node->mNumMeshes ? collada->scene->mMeshes[node->mMeshes[piece]] : NULL;
        if (mesh && (int)mesh->mName.length == length_of(id) &&
            memcmp(mesh->mName.data, id.start, mesh->mName.length) == 0) {
            return mesh;
        }
    }
    return NULL;
}

// Sets *result to `to`, less `from` unless the target is relative. Without both, it stays NULL.
static bool subtract(Rig *rig, const struct aiVector3D *to, const struct aiVector3D *from,
                     size_t count, bool relative, const vec3s **result) {
    if (!to || !from) {
        return true;
    }
    vec3s *offsets = arena_alloc(&rig->arena, count, sizeof *offsets);
    for (size_t i = 0; offsets && i < count; i++) {
        const struct aiVector3D base = relative ? (struct aiVector3D){0} : from[i];
        offsets[i] = VEC3(to[i].x - base.x, to[i].y - base.y, to[i].z - base.z);
    }
    *result = offsets;
    return offsets != NULL;
}

// Reads the curve of the channel whose target is "ID(index)", if there is one.
static bool read_curve(Collada *collada, Span animations, Span id, size_t index, Curve *curve) {
    Buffer target = {0};
    buffer_printf(&target, "%.*s(%zu)", length_of(id), id.start ? id.start : "", index);
    const Span channel =
        collada_find(animations, "channel", "target", collada_span(buffer_text(&target)));
    const bool failed = target.failed;
    buffer_free(&target);
    const Span sampler =
        collada_find(animations, "sampler", "id", collada_attribute(channel, "source"));
    const Span times = collada_first(input_source(animations, sampler, "INPUT"), "float_array");
    const Span values = collada_first(input_source(animations, sampler, "OUTPUT"), "float_array");
    const size_t room = (size_t)length_of(times) / 2;
    curve->times = arena_alloc(&collada->rig->arena, room, 2 * sizeof(float));
    if (failed || !curve->times) {
        return false;
    }
    curve->values = curve->times + room;
    curve->count =
        collada_numbers(values, curve->values, collada_numbers(times, curve->times, room));
    return true;
}

static float curve_at(const Curve *curve, float time) {
    size_t low = 0;
    for (size_t high = curve->count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(curve->times[middle] <= time ? &low : &high) = middle;
    }
    return low + 1 == curve->count || time <= curve->times[low]
               ? curve->values[low]
               : glm_lerp(curve->values[low], curve->values[low + 1],
                          (time - curve->times[low]) / (curve->times[low + 1] - curve->times[low]));
}

static int compare_times(const void *a, const void *b) {
    return COMPARE(*(const float *)a, *(const float *)b);
}

// Each weight has a curve of its own. They are merged into one channel, with the keys of them all.
static bool read_weight_channel(Collada *collada, Span weights, const Deformation *deformation) {
    Arena *arena = &collada->rig->arena;
    const Span animations = collada_first(collada->text, "library_animations");
    const Span ids[] = {collada_attribute(weights, "id"),
                        collada_attribute(collada_first(weights, "float_array"), "id")};
    const size_t width = deformation->target_count;
    Curve *curves = arena_alloc(arena, width, sizeof *curves);
    size_t count = 0;
    for (size_t i = 0; curves && i < width; i++) {
        if (!read_curve(collada, animations, ids[0], i, &curves[i]) ||
            (curves[i].count == 0 && !read_curve(collada, animations, ids[1], i, &curves[i]))) {
            return false;
        }
        count += curves[i].count;
    }
    float *times = curves ? arena_alloc(arena, count, (1 + width) * sizeof *times) : NULL;
    if (!times || count == 0) {
        return times != NULL;
    }
    for (size_t i = 0, at = 0; i < width; at += curves[i++].count) {
        memcpy(times + at, curves[i].times, curves[i].count * sizeof *times);
    }
    array_sort(times, count, sizeof *times, compare_times);
    float *values = times + count;
    size_t kept = 0;
    for (size_t key = 0; key < count; key++) {
        if (kept > 0 && times[key] == times[kept - 1]) {
            continue;
        }
        for (size_t i = 0; i < width; i++) {
            values[kept * width + i] =
                curves[i].count ? curve_at(&curves[i], times[key]) : deformation->weights[i];
        }
        times[kept++] = times[key];
    }
    const Channel channel = {0,     TARGET_WEIGHTS, CHANNEL_INTERPOLATION_LINEAR, kept, width,
                             times, values};
    return ARRAY_PUSH(&collada->weight_channels, (RigChannel){0, channel, deformation});
}

bool collada_read_morph(Collada *collada, const MeshUse *use, Span morph,
                        Deformation *deformation) {
    Rig *rig = collada->rig;
    const struct aiMesh *mesh = use->mesh;
    size_t count = 0;
    while (target_id(morph, count).start) {
        count++;
    }
    deformation->target_count = count;
    deformation->targets = arena_alloc(&rig->arena, count, sizeof(MorphTarget));
    deformation->weights = arena_alloc(&rig->arena, count, sizeof(float));
    const char *method = collada_attribute(morph, "method").start;
    const bool relative = method && strncmp(method, "RELATIVE", strlen("RELATIVE")) == 0;
    bool ok = deformation->targets && deformation->weights;
    for (size_t i = 0; ok && i < count; i++) {
        const struct aiMesh *shape = find_target(collada, use, target_id(morph, i));
        MorphTarget *target = &deformation->targets[i];
        if (shape && shape->mNumVertices == mesh->mNumVertices) {
            ok = subtract(rig, shape->mVertices, mesh->mVertices, mesh->mNumVertices, relative,
                          &target->positions) &&
                 subtract(rig, shape->mNormals, mesh->mNormals, mesh->mNumVertices, relative,
                          &target->normals);
        } else {
            rig_warn(rig, "a morph target does not fit its mesh; drawing without it");
        }
    }
    const Span weights = input_source(morph, morph, "MORPH_WEIGHT");
    collada_numbers(collada_first(weights, "float_array"), deformation->weights, ok ? count : 0);
    return ok && read_weight_channel(collada, weights, deformation);
}
