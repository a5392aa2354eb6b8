#include "scene/build/debris.h"

#include "base/hash_map.h"
#include "scene/build/outliers.h"

static bool warn(Scene *scene, const Node *node, const Outliers *outliers) {
    const struct {
        size_t count;
        const char *one, *many;
    } kinds[] = {
        {outliers->counts[PRIMITIVE_TRIANGLES], "tiny triangle", "tiny triangles"},
        {outliers->counts[PRIMITIVE_LINES], "stray line", "stray lines"},
        {outliers->counts[PRIMITIVE_POINTS], "stray point", "stray points"},
        {outliers->degenerate, "triangle with no area", "triangles with no area"},
    };
    Buffer list = {0};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].count > 0) {
            buffer_printf(&list, "%s%zu %s", list.size ? " and " : "", kinds[i].count,
                          kinds[i].count == 1 ? kinds[i].one : kinds[i].many);
        }
    }
    const char *what = list.size ? buffer_text(&list) : "unused vertices";
    const bool ok =
        !list.failed &&
        strings_add(&scene->warnings.lines,
                    "%s: automatic framing leaves out %s, far from the rest of the model",
                    node->spec->model, what);
    buffer_free(&list);
    return ok;
}

// Places the drawables in their model's space.
static Piece *pieces_of(const Node *node, const Drawable *drawables, size_t count, Arena *arena) {
    const ModelInstance *instance = node->model_instance;
    Piece *pieces = arena_alloc(arena, count, sizeof *pieces);
    SkeletonPose pose = {0};
    if (!pieces || (instance && !skeleton_pose_create(&pose, instance->hierarchy, arena))) {
        return NULL;
    }
    if (instance) {
        skeleton_pose_set(&pose, instance->playing, 0);
    }
    for (size_t i = 0; i < count; i++) {
        const Drawable *drawable = &drawables[i];
        const mat4s matrix = instance ? pose.worlds[drawable->binding->node] : glms_mat4_identity();
        pieces[i] =
            (Piece){drawable->mesh,
                    drawable->instance ? glms_mat4_mul(matrix, *drawable->instance) : matrix};
    }
    return pieces;
}

static bool mark_model(Scene *scene, const Node *node, Drawable *drawables, size_t count) {
    Arena arena = {0};
    const Piece *pieces = pieces_of(node, drawables, count, &arena);
    Outliers outliers;
    bool ok = pieces != NULL;
    if (ok && outliers_find(pieces, count, &outliers)) {
        Bounds *framed = arena_alloc(&scene->arena, count, sizeof *framed);
        ok = framed && warn(scene, node, &outliers);
        for (size_t i = 0; ok && i < count; i++) {
            framed[i] = outliers_trim(&outliers, &pieces[i]);
            drawables[i].framed = &framed[i];
        }
    }
    arena_free(&arena);
    return ok;
}

// One pose says too little about a model that moves or deforms.
static bool is_rigid(const Drawable *drawables, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const PartBinding *binding = drawables[i].binding;
        if (binding && (binding->plays || binding->deformed != NO_ITEM)) {
            return false;
        }
    }
    return true;
}

// Equal for objects that draw the same parts of the same model.
static Hash identity_of(const Drawable *drawables, size_t count) {
    Hash hash = 0;
    for (size_t i = 0; i < count; i++) {
        const uintptr_t key[] = {(uintptr_t)drawables[i].mesh,
                                 drawables[i].binding ? drawables[i].binding->node : 0};
        hash = HASH_VALUE(hash, key);
    }
    return hash;
}

bool debris_mark(Scene *scene) {
    Drawable *all = scene->drawables.items;
    HashMap examined = {0};
    bool ok = true;
    bool any = false;
    for (size_t first = 0, end = 0; ok && first < scene->drawables.count; first = end) {
        while (end < scene->drawables.count && all[end].node == all[first].node) {
            end++;
        }
        const Node *node = &scene->nodes.items[all[first].node];
        const size_t count = end - first;
        if (!node->model || (node->is_repeat && !any) || !is_rigid(all + first, count)) {
            continue;
        }
        const Hash key = identity_of(all + first, count);
        size_t earlier = 0;
        if (hash_map_find(&examined, key, &earlier)) {
            for (size_t i = 0; i < count; i++) {
                all[first + i].framed = all[earlier + i].framed;
            }
        } else {
            ok = mark_model(scene, node, all + first, count) && hash_map_add(&examined, key, first);
            any |= all[first].framed != NULL;
        }
    }
    hash_map_free(&examined);
    return ok;
}
