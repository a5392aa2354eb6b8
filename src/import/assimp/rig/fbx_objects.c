#include "import/assimp/rig/fbx_objects.h"

#include "base/hash_map.h"

#include <string.h>

// A property's values follow its name, its two type names and its flags.
enum { FIRST_VALUE = 4 };

// Returns the child whose first value is `name`.
static const FbxElement *child_for(const FbxElement *element, const char *name) {
    const FbxElement *child = element ? element->child : NULL;
    while (child && strcmp(fbx_value(child, 0)->text, name) != 0) {
        child = child->next;
    }
    return child;
}

// An ASCII file puts the class before the name, as in "Model::arm".
static const char *name_of(const FbxElement *element, bool ascii) {
    const char *name = fbx_value(element, 1)->text;
    const char *separator = ascii ? strstr(name, "::") : NULL;
    return separator ? separator + 2 : name;
}

static FbxObject *find_object(FbxDocument *document, const HashMap *ids, int64_t id) {
    size_t index;
    return id == 0                                         ? &document->scene
           : hash_map_find(ids, HASH_VALUE(0, id), &index) ? &document->objects[index]
                                                           : NULL;
}

static bool read_objects(FbxDocument *document, HashMap *ids, bool ascii) {
    const FbxElement *list = fbx_child(&document->root, "Objects");
    const FbxElement *definitions = fbx_child(&document->root, "Definitions");
    size_t count = 0;
    for (const FbxElement *item = list ? list->child : NULL; item; item = item->next) {
        count++;
    }
    document->objects = arena_alloc(&document->arena, count, sizeof *document->objects);
    if (!document->objects) {
        return false;
    }
    for (const FbxElement *item = list ? list->child : NULL; item; item = item->next) {
        const int64_t id = fbx_value(item, 0)->integer;
        // As in assimp, the last object with an id replaces any others.
        FbxObject *object = find_object(document, ids, id);
        if (!object && !hash_map_add(ids, HASH_VALUE(0, id), document->count)) {
            return false;
        }
        if (id != 0) {
            *(object ? object : &document->objects[document->count++]) =
                (FbxObject){id,
                            item->name,
                            name_of(item, ascii),
                            fbx_value(item, 2)->text,
                            item,
                            child_for(definitions, item->name)};
        }
    }
    return true;
}

static bool read_connections(FbxDocument *document, const HashMap *ids) {
    const FbxElement *list = fbx_child(&document->root, "Connections");
    for (const FbxElement *item = list ? list->child : NULL; item; item = item->next) {
        const char *type = fbx_value(item, 0)->text;
        FbxObject *source = find_object(document, ids, fbx_value(item, 1)->integer);
        FbxObject *target = find_object(document, ids, fbx_value(item, 2)->integer);
        if (type[0] != 'O' || !source || !target) {
            continue;
        }
        FbxLink *link = arena_alloc(&document->arena, 1, sizeof *link);
        if (!link) {
            return false;
        }
        *link = (FbxLink){source, type[1] == 'P' ? fbx_value(item, 3)->text : ""};
        *(target->last ? &target->last->next : &target->sources) = link;
        target->last = link;
        if (link->property[0]) {
            source->target = target;
            source->target_property = link->property;
        }
    }
    return true;
}

bool fbx_document_read(FbxDocument *document, const Buffer *file, Error *error) {
    if (!fbx_parse(file, &document->arena, &document->root, error)) {
        return false;
    }
    document->scene = (FbxObject){0, "", "", "", fbx_child(&document->root, "GlobalSettings")};
    HashMap ids = {0};
    const bool ascii = !fbx_is_binary(file);
    const bool ok = read_objects(document, &ids, ascii) && read_connections(document, &ids);
    hash_map_free(&ids);
    return ok || FAIL_MEMORY(error);
}

const FbxLink *fbx_link(const FbxLink *link, const char *kind) {
    while (link && (link->property[0] || strcmp(link->source->kind, kind) != 0)) {
        link = link->next;
    }
    return link;
}

FbxObject *fbx_source(const FbxObject *object, const char *kind, const char *subclass) {
    FOR_EACH_SOURCE(link, object, kind) {
        if (strcmp(link->source->subclass, subclass) == 0) {
            return link->source;
        }
    }
    return NULL;
}

static const FbxElement *find_property(const FbxObject *object, const char *name) {
    const FbxElement *found = child_for(fbx_child(object->element, "Properties70"), name);
    for (const FbxElement *item = object->templates ? object->templates->child : NULL;
         item && !found; item = item->next) {
        found = child_for(fbx_child(item, "Properties70"), name);
    }
    return found;
}

static double value_or(const FbxElement *property, size_t index, double fallback) {
    return property && FIRST_VALUE + index < property->value_count
               ? property->values[FIRST_VALUE + index].number
               : fallback;
}

double fbx_number(const FbxObject *object, const char *name, double fallback) {
    return value_or(find_property(object, name), 0, fallback);
}

vec3s fbx_vector(const FbxObject *object, const char *name, vec3s fallback) {
    const FbxElement *property = find_property(object, name);
    for (size_t i = 0; i < 3; i++) {
        fallback.raw[i] = (float)value_or(property, i, fallback.raw[i]);
    }
    return fallback;
}

bool fbx_has_instances(const FbxDocument *document) {
    bool *used = calloc(document->count + 1, sizeof *used);
    bool shared = !used;
    for (size_t i = 0; !shared && i < document->count; i++) {
        const FbxObject *object = &document->objects[i];
        const FbxObject *geometry = fbx_source(object, "Geometry", "Mesh");
        if (geometry && strcmp(object->kind, "Model") == 0) {
            shared = used[geometry - document->objects];
            used[geometry - document->objects] = true;
        }
    }
    free(used);
    return shared;
}
