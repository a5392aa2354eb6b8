#include "import/gltf/pointer.h"

#include "import/gltf/material.h"
#include "import/gltf/material_names.h"

#include <string.h>

enum { MAX_POINTER_WARNINGS = 10 };

typedef enum { OWNER_NODE, OWNER_CAMERA, OWNER_LIGHT, OWNER_MATERIAL, OWNER_NONE } Owner;

static const struct {
    const char *extension, *list;
} OWNERS[] = {
    {NULL, "nodes"}, {NULL, "cameras"}, {"KHR_lights_punctual", "lights"}, {NULL, "materials"}};

typedef struct {
    const json_object *json; // The extension's object in the channel's target.
    const char *text;
    Owner owner;
    size_t index;
    const json_object *item; // The node, camera, light or material.
    const char *rest;        // What follows the index.
} Pointer;

// Returns what follows "/`token`" at the start of `text`, or NULL if that is not there. `text` and
// `token` may be NULL, and `token` may hold slashes itself.
static const char *after(const char *text, const char *token) {
    if (!text || !token || text[0] != '/' || strncmp(text + 1, token, strlen(token)) != 0) {
        return NULL;
    }
    text += 1 + strlen(token);
    return *text == '/' || *text == '\0' ? text : NULL;
}

static const char *after_name(const char *text, GltfName name) {
    return after(name.extension ? after(after(text, "extensions"), name.extension) : text,
                 name.property);
}

static bool is_name(const char *text, GltfName name) {
    text = after_name(text, name);
    return text && *text == '\0';
}

// Reads an index below `count` from pointer->rest, which starts with a slash, and moves past it.
static size_t take_index(Gltf *gltf, Pointer *pointer, size_t count, const char *what) {
    const char *digits = pointer->rest + 1;
    const size_t length = strcspn(digits, "/");
    if (length == 0 || strspn(digits, "0123456789") != length || (digits[0] == '0' && length > 1)) {
        gltf_fail(gltf, pointer->json, "pointer",
                  "\"%.120s\" needs an index after \"%s\", in digits with no leading zero",
                  pointer->text, what);
        return NO_ITEM;
    }
    const size_t index = strtoull(digits, NULL, 10);
    if (index >= count) {
        gltf_fail(gltf, pointer->json, "pointer",
                  "\"%.120s\" is past the end of \"%s\", which has %zu", pointer->text, what,
                  count);
        return NO_ITEM;
    }
    pointer->rest = digits + length;
    return index;
}

// The syntax is that of RFC 6901. No name that gnomon knows needs an escape, so none is decoded.
static bool is_well_formed(const char *text) {
    for (const char *tilde = strchr(text, '~'); tilde; tilde = strchr(tilde + 1, '~')) {
        if (tilde[1] != '0' && tilde[1] != '1') {
            return false;
        }
    }
    return text[0] == '/';
}

static const json_object *owner_list(Gltf *gltf, Owner owner) {
    const char *extension = OWNERS[owner].extension;
    return gltf_array(gltf, extension ? gltf_extension(gltf, gltf->root, extension) : gltf->root,
                      OWNERS[owner].list);
}

static bool parse(Gltf *gltf, const json_object *target, Pointer *pointer) {
    *pointer =
        (Pointer){gltf_extension(gltf, target, "KHR_animation_pointer"), .owner = OWNER_NONE};
    if (!pointer->json) {
        return GLTF_FAIL(gltf, target, "path",
                         "\"pointer\" needs the extension KHR_animation_pointer beside it");
    }
    pointer->text = gltf_string(gltf, pointer->json, "pointer");
    if (!gltf_require(gltf, pointer->json, "pointer") || !pointer->text) {
        return false;
    }
    if (!is_well_formed(pointer->text)) {
        return GLTF_FAIL(gltf, pointer->json, "pointer",
                         "\"%.120s\" is not a JSON pointer, such as \"/nodes/0/scale\"",
                         pointer->text);
    }
    for (Owner owner = 0; owner < OWNER_NONE; owner++) {
        pointer->rest =
            after_name(pointer->text, (GltfName){OWNERS[owner].extension, OWNERS[owner].list});
        if (pointer->rest && *pointer->rest) {
            const json_object *list = owner_list(gltf, owner);
            pointer->owner = owner;
            pointer->index = take_index(gltf, pointer, json_count(list), OWNERS[owner].list);
            pointer->item = gltf_at(gltf, list, pointer->index);
            break;
        }
    }
    return !gltf->failed;
}

static bool resolve_node(Gltf *gltf, Pointer *pointer, Channel *channel) {
    static const struct {
        GltfName name;
        ChannelTarget property;
        size_t width;
    } rows[] = {{{NULL, "translation"}, TARGET_TRANSLATION, 3},
                {{NULL, "rotation"}, TARGET_ROTATION, 4},
                {{NULL, "scale"}, TARGET_SCALE, 3},
                {{"KHR_node_visibility", "visible"}, TARGET_VISIBILITY, 1}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (is_name(pointer->rest, rows[i].name)) {
            *channel = (Channel){pointer->index, rows[i].property, .width = rows[i].width};
            return true;
        }
    }
    const size_t count = gltf->model->hierarchy.nodes[pointer->index].weight_count;
    *channel = (Channel){pointer->index, TARGET_WEIGHTS, .width = count};
    pointer->rest = after(pointer->rest, "weights");
    if (pointer->rest && *pointer->rest) {
        channel->offset = take_index(gltf, pointer, count, "weights");
        channel->width = 1;
    }
    return pointer->rest && !*pointer->rest && count > 0;
}

static const GltfFactorName *find_name(const char *text, const GltfFactorName *names,
                                       size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (is_name(text, names[i].name)) {
            return &names[i];
        }
    }
    return NULL;
}

// Each function below returns a member of a PropertySet, which has no width if there is none.

static GltfFactorName find_camera_property(Gltf *gltf, const Pointer *pointer) {
    static const GltfFactorName names[] = {
        GLTF_FACTOR(CameraProperties, yfov, NULL, "perspective/yfov"),
        GLTF_FACTOR(CameraProperties, aspect_ratio, NULL, "perspective/aspectRatio"),
        GLTF_FACTOR(CameraProperties, znear, NULL, "perspective/znear"),
        GLTF_FACTOR(CameraProperties, zfar, NULL, "perspective/zfar"),
        GLTF_FACTOR(CameraProperties, xmag, NULL, "orthographic/xmag"),
        GLTF_FACTOR(CameraProperties, ymag, NULL, "orthographic/ymag"),
        GLTF_FACTOR(CameraProperties, znear, NULL, "orthographic/znear"),
        GLTF_FACTOR(CameraProperties, zfar, NULL, "orthographic/zfar")};
    const GltfFactorName *found = find_name(pointer->rest, names, COUNT_OF(names));
    const char *type = gltf_string(gltf, pointer->item, "type");
    return found && after(pointer->rest, type ? type : "perspective") ? *found
                                                                      : (GltfFactorName){0};
}

static GltfFactorName find_light_property(const Pointer *pointer) {
    static const GltfFactorName names[] = {
        GLTF_FACTOR(LightProperties, color, NULL, "color"),
        GLTF_FACTOR(LightProperties, intensity, NULL, "intensity"),
        GLTF_FACTOR(LightProperties, range, NULL, "range"),
        GLTF_FACTOR(LightProperties, inner, NULL, "spot/innerConeAngle"),
        GLTF_FACTOR(LightProperties, outer, NULL, "spot/outerConeAngle")};
    const GltfFactorName *found = find_name(pointer->rest, names, COUNT_OF(names));
    return found ? *found : (GltfFactorName){0};
}

static GltfFactorName find_material_property(Gltf *gltf, const Pointer *pointer) {
    const bool glossy = gltf_material_is_glossy(gltf, pointer->item);
    const GltfFactorName *found =
        find_name(pointer->rest, gltf_factor_names, gltf_factor_name_count);
    if (found && gltf_workflow_uses(found->name, glossy)) {
        return *found;
    }
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const GltfName map = gltf_map_name(slot, glossy);
        found = find_name(after_name(pointer->rest, map), gltf_transform_names,
                          COUNT_OF(gltf_transform_names));
        const char *key = NULL;
        const json_object *owner = found ? gltf_name_owner(gltf, pointer->item, map, &key) : NULL;
        if (owner && json_member(owner, key)) {
            return (GltfFactorName){found->name,
                                    offsetof(MaterialProperties, transforms) +
                                        slot * sizeof(UvTransform) + found->offset,
                                    found->width};
        }
    }
    return (GltfFactorName){0};
}

static GltfFactorName find_property(Gltf *gltf, const Pointer *pointer) {
    return pointer->owner == OWNER_CAMERA     ? find_camera_property(gltf, pointer)
           : pointer->owner == OWNER_LIGHT    ? find_light_property(pointer)
           : pointer->owner == OWNER_MATERIAL ? find_material_property(gltf, pointer)
                                              : (GltfFactorName){0};
}

// Returns NULL after a failure.
static GltfAnimated *animated_item(Gltf *gltf, const Pointer *pointer) {
    GltfAnimated **items = pointer->owner == OWNER_CAMERA  ? &gltf->animated_cameras
                           : pointer->owner == OWNER_LIGHT ? &gltf->animated_lights
                                                           : &gltf->animated_materials;
    if (!*items) {
        *items = gltf_alloc(gltf, &gltf->scratch, json_count(owner_list(gltf, pointer->owner)),
                            sizeof **items);
    }
    return *items ? *items + pointer->index : NULL;
}

bool gltf_is_pointer(Gltf *gltf, const json_object *target) {
    const char *path = gltf_string(gltf, target, "path");
    return path && strcmp(path, "pointer") == 0;
}

static void prepare_pointer(Gltf *gltf, const json_object *target) {
    Pointer pointer;
    if (!gltf_is_pointer(gltf, target) || !parse(gltf, target, &pointer)) {
        return;
    }
    const GltfFactorName property = find_property(gltf, &pointer);
    GltfAnimated *item = property.width > 0 ? animated_item(gltf, &pointer) : NULL;
    if (item) {
        item->set = item->set ? item->set : ++gltf->model->hierarchy.property_set_count;
        item->emission |= property.offset == offsetof(MaterialProperties, emissive) ||
                          property.offset == offsetof(MaterialProperties, emissive_strength);
        item->anisotropy |=
            property.offset == offsetof(MaterialProperties, factors.anisotropy_strength);
    }
}

bool gltf_prepare_pointers(Gltf *gltf) {
    for (size_t i = 0; i < gltf_count(gltf, "animations"); i++) {
        const json_object *channels =
            gltf_array(gltf, gltf_item(gltf, "animations", i), "channels");
        for (size_t j = 0; j < json_count(channels) && !gltf->failed; j++) {
            prepare_pointer(gltf, gltf_object(gltf, gltf_at(gltf, channels, j), "target"));
        }
    }
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    hierarchy->property_sets =
        gltf_alloc_in_model(gltf, hierarchy->property_set_count, sizeof(PropertySet));
    return !gltf->failed;
}

bool gltf_resolve_pointer(Gltf *gltf, const json_object *target, Channel *channel) {
    Pointer pointer;
    if (!parse(gltf, target, &pointer)) {
        return false;
    }
    if (pointer.owner == OWNER_NODE && resolve_node(gltf, &pointer, channel)) {
        return !gltf->failed;
    }
    const GltfFactorName property = find_property(gltf, &pointer);
    const GltfAnimated *item = property.width > 0 ? animated_item(gltf, &pointer) : NULL;
    if (item) {
        *channel = (Channel){item->set - 1, TARGET_PROPERTY, .width = property.width,
                             .offset = property.offset / sizeof(float)};
        return true;
    }
    if (gltf->skipped_pointers++ < MAX_POINTER_WARNINGS) {
        gltf_warn(gltf,
                  "the animation of \"%.160s\" is left out, because gnomon draws no such property",
                  pointer.text);
    } else {
        gltf_warn(gltf, "the animation of further properties is left out too");
    }
    return false;
}
