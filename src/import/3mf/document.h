// What the model files of a 3MF package say, before it is turned into a Model. Lengths are in
// millimetres and colours are linear. References are kept as ids, since they may point forwards.
#pragma once

#include "asset/mesh/faces.h"
#include "import/3mf/package.h"

enum { MAX_LAYERS = 8, MAX_PLACEMENTS = 1000000 };

// As in the file: three rows for the images of the axes, and one for the translation.
typedef struct {
    double rows[4][3];
} Transform;

// A build item, or a component of an object.
typedef struct {
    size_t member;
    uint32_t id;
    bool hidden;
    Transform transform;
} Component;

typedef struct {
    uint32_t vertices[3];   // The first is NO_INDEX if the triangle is hidden.
    uint32_t group;         // The id of a property group, or NO_INDEX.
    uint32_t properties[3]; // Indices into that group.
} Triangle;

typedef struct {
    size_t member;
    uint32_t id;
    uint32_t group, property; // The default for its triangles.
    bool is_other;            // Its type says that it is not to be made.
    double origin[3];         // Has been subtracted from the vertices, to keep their precision.
    ARRAY(vec3s) vertices;
    ARRAY(Triangle) triangles;
    ARRAY(Component) components;
} Object;

typedef enum {
    RESOURCE_BASES,       // A value is a colour.
    RESOURCE_COMPOSITES,  // A value is the colour of the mixture.
    RESOURCE_COLORS,      // A value is a colour with alpha.
    RESOURCE_COORDINATES, // A value holds u and v.
    RESOURCE_MULTI,
    RESOURCE_TEXTURE,
    RESOURCE_METALLIC,    // A value holds metalness and roughness.
    RESOURCE_SPECULAR,    // A value holds the specular colour and glossiness.
    RESOURCE_TRANSLUCENT, // Its values are not used.
} ResourceKind;

typedef struct {
    vec4s value;
    const char *name; // Only base materials have one.
    uint32_t display; // The id of its display properties, or NO_INDEX.
} Property;

// Any resource but an object.
typedef struct {
    ResourceKind kind;
    size_t member;
    uint32_t id;
    uint32_t source;  // The id of the texture of coordinates, or of the bases of composites.
    uint32_t display; // The default for its properties.
    ARRAY(Property) properties;
    // For composites, the indices of the bases. For multi-properties, each one's index into each
    // layer's group.
    ARRAY(uint32_t) indices;

    uint32_t layer_count, layers[MAX_LAYERS]; // The ids of the groups of multi-properties.
    bool multiplies[MAX_LAYERS];

    const char *path; // Of a texture.
    Sampling sampling;
    bool untiled[2]; // Along u and v, there is no texture outside 0 to 1.
} Resource;

// The kinds of warning. Only the first of each kind is reported.
typedef enum {
    NOTE_MISSING_OBJECT,
    NOTE_MISSING_TEXTURE,
    NOTE_EXTENSION,
    NOTE_FOREIGN_SHAPE,
    NOTE_MALFORMED,
    NOTE_DUPLICATE,
    NOTE_UNIT,
    NOTE_COLOR,
    NOTE_PROPERTY,
    NOTE_DISPLAY,
    NOTE_TRANSLUCENT,
    NOTE_LAYERS,
    NOTE_PAINT,
    NOTE_SETTINGS,
    NOTE_HIDDEN,
    NOTE_COUNT
} Note;

typedef struct {
    const char *path;
    Package package;
    ARRAY(Object) objects;
    ARRAY(Resource) resources;
    HashMap object_ids, resource_ids;
    Object build;      // Its components are the build items.
    size_t base_count; // The base materials read so far, which numbers those with no name.
    Arena names;
    char notes[NOTE_COUNT][256]; // "" for none.
} Document;

// Reads the root model, and every other that it refers to.
bool document_parse(Document *document, Error *error);

// Hides the volumes that a slicer's settings mark as no part of the print.
void document_read_slicer_settings(Document *document);

// Fills the model with what the build places.
bool document_build(Document *document, Model *model, TextureSet *textures, Error *error);

// These add an item and index it by its id.
bool document_add_object(Document *document, const Object *object, Error *error);
bool document_add_resource(Document *document, const Resource *resource, Error *error);

// Each model file has ids of its own. These return NULL if there is no such item.
Object *document_object(const Document *document, size_t member, uint32_t id);
const Resource *document_resource(const Document *document, size_t member, uint32_t id);

void document_note(Document *document, Note note, const char *format, ...) PRINTF_LIKE(3);

// Replaces control characters with spaces, so that text from the file stays on one line.
void document_clean_text(char *text);

void document_destroy(Document *document);
