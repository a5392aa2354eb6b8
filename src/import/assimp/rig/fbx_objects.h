// The objects of an FBX file, their properties, and the connections between them.
#pragma once

#include "base/array.h"
#include "base/math/geometry.h"
#include "import/assimp/rig/fbx_syntax.h"

typedef struct FbxObject FbxObject;

typedef struct FbxLink {
    FbxObject *source;
    const char *property; // of the destination, or "" for a link to the object itself
    struct FbxLink *next;
} FbxLink;

struct FbxObject {
    int64_t id;
    const char *kind, *name, *subclass; // such as "Model", "arm" and "LimbNode"
    const FbxElement *element;
    const FbxElement *templates; // the ObjectType that holds the defaults of its kind, or NULL
    FbxLink *sources, *last;     // what is connected to it, in the file's order
    // The object and the property that it was last connected to, as a curve node is.
    FbxObject *target;
    const char *target_property;

    // These are for the code that builds the rig.
    struct FbxProperty *animatable;
    struct FbxModel *model;
    unsigned material; // assimp's index plus 1, or 0 if that is not known
    bool in_hidden_layer;
};

// A zeroed document is empty.
typedef struct {
    FbxElement root;
    FbxObject *objects; // in the file's order
    size_t count;
    FbxObject scene; // the root node, which has the global settings as its properties
    Arena arena;
} FbxDocument;

// The file must outlive the document. The caller frees the arena, even after a failure.
bool fbx_document_read(FbxDocument *document, const Buffer *file, Error *error);

// Returns the first link, from `link` on, that connects an object of this kind to the destination
// itself.
const FbxLink *fbx_link(const FbxLink *link, const char *kind);

#define FOR_EACH_SOURCE(link, object, kind)                                                        \
    for (const FbxLink *(link) = fbx_link((object)->sources, kind); (link);                        \
         (link) = fbx_link((link)->next, kind))

// Returns the first source of this kind and subclass, or NULL.
FbxObject *fbx_source(const FbxObject *object, const char *kind, const char *subclass);

// A property comes from the object, or else from its template, or else is `fallback`.
double fbx_number(const FbxObject *object, const char *name, double fallback);
vec3s fbx_vector(const FbxObject *object, const char *name, vec3s fallback);

// Whether two nodes use the same geometry.
bool fbx_has_instances(const FbxDocument *document);
