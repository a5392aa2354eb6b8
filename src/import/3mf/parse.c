// Reads the objects and the build from the model files of a package.
#include "import/3mf/document.h"

#include "import/3mf/parse_properties.h"

#include <string.h>

#define SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"
static const char CORE[] = SCHEMAS "core/2015/02";
static const char MATERIALS[] = SCHEMAS "material/2015/02";
static const char PRODUCTION[] = SCHEMAS "production/2015/06";
// Triangle sets only label triangles, so they cannot change the picture.
static const char TRIANGLE_SETS[] = SCHEMAS "trianglesets/2021/07";

// The kinds of element that have children to read.
typedef enum {
    IN_IGNORED,
    IN_MODEL,
    IN_RESOURCES,
    IN_GROUP,
    IN_OBJECT,
    IN_MESH,
    IN_VERTICES,
    IN_TRIANGLES,
    IN_COMPONENTS,
    IN_BUILD,
} Scope;

typedef struct {
    Document *document;
    ARRAY(size_t) queue; // The members to read, in order.
    bool *queued;        // For each member.
    size_t member;
    double unit, root_unit; // In millimetres.
    char core[128];         // The namespace of <model>, which drafts of 3MF named differently.
    Scope scopes[XML_MAX_DEPTH];
} Parser;

static bool is_named(const XmlElement *element, const char *name) {
    return strcmp(element->name, name) == 0;
}

static Object *current_object(const Parser *parser) {
    return &parser->document->objects.items[parser->document->objects.count - 1];
}

static void read_unit(Parser *parser, const XmlElement *element) {
    static const struct {
        const char *name;
        double millimeters;
    } UNITS[] = {{"micron", 0.001}, {"millimeter", 1}, {"centimeter", 10},
                 {"inch", 25.4},    {"foot", 304.8},   {"meter", 1000}};
    parser->unit = parser->root_unit;
    for (size_t i = 0; i < COUNT_OF(UNITS); i++) {
        if (xml_attribute_is(element, "unit", UNITS[i].name)) {
            parser->unit = UNITS[i].millimeters;
            return;
        }
    }
    const char *unit = xml_attribute(element, "unit");
    if (unit) {
        document_note(parser->document, NOTE_UNIT, "the unit \"%.40s\" is unknown; ignoring it",
                      unit);
    }
}

static void check_extensions(Document *document, const XmlElement *element) {
    const char *list = xml_attribute(element, "requiredextensions");
    for (size_t length; list && *(list += strspn(list, " ")); list += length) {
        length = strcspn(list, " ");
        const char *uri = xml_namespace(element, list, length);
        if (strcmp(uri, CORE) != 0 && strcmp(uri, MATERIALS) != 0 && strcmp(uri, PRODUCTION) != 0 &&
            strcmp(uri, TRIANGLE_SETS) != 0) {
            document_note(document, NOTE_EXTENSION,
                          "it requires the extension \"%.*s\" (%.100s), which gnomon does not read",
                          (int)(length < 20 ? length : 20), list, *uri ? uri : "not declared");
        }
    }
}

static bool read_model(Parser *parser, const XmlElement *element, Error *error) {
    if (!is_named(element, "model")) {
        return FAIL(error, STATUS_INPUT, "the root element is <%.40s>, not <model>", element->name);
    }
    parser->core[0] = '\0';
    strncat(parser->core, element->uri, sizeof parser->core - 1);
    read_unit(parser, element);
    if (parser->member == parser->document->package.root) {
        parser->root_unit = parser->unit;
    }
    check_extensions(parser->document, element);
    return true;
}

static bool read_object(Parser *parser, const XmlElement *element, Error *error) {
    Object object = {.member = parser->member,
                     .group = xml_optional_index(element, "pid"),
                     .property = xml_optional_index(element, "pindex"),
                     .is_other = xml_attribute_is(element, "type", "other")};
    object.property = object.property == NO_INDEX ? 0 : object.property;
    return xml_index(element, "id", &object.id, error) &&
           document_add_object(parser->document, &object, error);
}

static bool read_vertex(Parser *parser, const XmlElement *element, Error *error) {
    static const char *const AXES[] = {"x", "y", "z"};
    Object *object = current_object(parser);
    vec3s vertex;
    for (int i = 0; i < 3; i++) {
        double value;
        if (!xml_number(element, AXES[i], &value, error)) {
            return false;
        }
        value *= parser->unit;
        if (object->vertices.count == 0) {
            object->origin[i] = model_origin_for(value);
        }
        vertex.raw[i] = (float)(value - object->origin[i]);
    }
    return ARRAY_PUSH(&object->vertices, vertex) || FAIL_MEMORY(error);
}

static void read_triangle_properties(Parser *parser, const XmlElement *element,
                                     Triangle *triangle) {
    const uint32_t group = xml_optional_index(element, "pid");
    const uint32_t first = xml_optional_index(element, "p1");
    const uint32_t second = xml_optional_index(element, "p2");
    const uint32_t third = xml_optional_index(element, "p3");
    if (group != NO_INDEX && (first != NO_INDEX || triangle->group == NO_INDEX)) {
        triangle->group = group;
    }
    if (first != NO_INDEX) {
        triangle->properties[0] = first;
        triangle->properties[1] = second != NO_INDEX ? second : first;
        triangle->properties[2] = third != NO_INDEX ? third : first;
    }
    if (xml_attribute(element, "paint_color") ||
        xml_attribute_in(element, "http://schemas.slic3r.org/3mf/2017/06", "mmu_segmentation")) {
        document_note(parser->document, NOTE_PAINT,
                      "colours that were painted in a slicer are not read; drawing without them");
    }
}

static bool read_triangle(Parser *parser, const XmlElement *element, Error *error) {
    static const char *const CORNERS[] = {"v1", "v2", "v3"};
    Object *object = current_object(parser);
    Triangle triangle = {.group = object->group,
                         .properties = {object->property, object->property, object->property}};
    for (int i = 0; i < 3; i++) {
        if (!xml_index(element, CORNERS[i], &triangle.vertices[i], error)) {
            return false;
        }
    }
    // Most triangles have only the three attributes that have just been read.
    if (element->attributes[6]) {
        read_triangle_properties(parser, element, &triangle);
    }
    return ARRAY_PUSH(&object->triangles, triangle) || FAIL_MEMORY(error);
}

static bool enqueue(Parser *parser, size_t member, Error *error) {
    const bool is_new = !parser->queued[member];
    parser->queued[member] = true;
    return !is_new || ARRAY_PUSH(&parser->queue, member) || FAIL_MEMORY(error);
}

static bool read_component(Parser *parser, const XmlElement *element, Object *owner, Error *error) {
    Component component = {parser->member, .transform = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
    if (!xml_index(element, "objectid", &component.id, error)) {
        return false;
    }
    const char *numbers = xml_attribute(element, "transform");
    for (int i = 0, count = numbers && *numbers ? 12 : 0; i < count; i++) {
        double *number = &component.transform.rows[i / 3][i % 3];
        if (!xml_next_number(&numbers, number)) {
            return xml_reject(element, "transform", "12 finite numbers", error);
        }
        *number *= i >= 9 ? parser->unit : 1;
    }
    const char *path = xml_attribute_in(element, PRODUCTION, "path");
    if (path && *path) {
        component.member = package_find(&parser->document->package, parser->member, path);
        if (component.member == NO_MEMBER) {
            return FAIL(error, STATUS_INPUT, "\"%.200s\" is not in the package", path);
        }
    }
    return enqueue(parser, component.member, error) &&
           (ARRAY_PUSH(&owner->components, component) || FAIL_MEMORY(error));
}

// Reads an element whose parent is of the kind `parent`, and sets *scope to its own kind.
static bool read_child(Parser *parser, const XmlElement *element, Scope parent, Scope *scope,
                       Error *error) {
    static const struct {
        Scope parent, scope;
        const char *name;
    } CONTAINERS[] = {
        {IN_MODEL, IN_RESOURCES, "resources"}, {IN_MODEL, IN_BUILD, "build"},
        {IN_OBJECT, IN_MESH, "mesh"},          {IN_OBJECT, IN_COMPONENTS, "components"},
        {IN_MESH, IN_VERTICES, "vertices"},    {IN_MESH, IN_TRIANGLES, "triangles"},
    };
    Document *document = parser->document;
    bool known = false;
    switch (parent) {
    case IN_VERTICES:
        return !is_named(element, "vertex") || read_vertex(parser, element, error);
    case IN_TRIANGLES:
        return !is_named(element, "triangle") || read_triangle(parser, element, error);
    case IN_COMPONENTS:
        return !is_named(element, "component") ||
               read_component(parser, element, current_object(parser), error);
    case IN_BUILD: // Only the root model's build counts.
        return !is_named(element, "item") || parser->member != document->package.root ||
               read_component(parser, element, &document->build, error);
    case IN_GROUP:
        return properties_add(document, element, error);
    case IN_RESOURCES:
        if (is_named(element, "object")) {
            *scope = IN_OBJECT;
            return read_object(parser, element, error);
        }
        if (!properties_start_group(document, parser->member, element, &known, error)) {
            return false;
        }
        *scope = known ? IN_GROUP : IN_IGNORED;
        return true;
    default:
        for (size_t i = 0; i < COUNT_OF(CONTAINERS); i++) {
            if (CONTAINERS[i].parent == parent && is_named(element, CONTAINERS[i].name)) {
                *scope = CONTAINERS[i].scope;
            }
        }
        return true;
    }
}

static bool read_element(void *context, const XmlElement *element, Error *error) {
    Parser *parser = context;
    Scope *scope = &parser->scopes[element->depth];
    if (element->depth == 0) {
        *scope = IN_MODEL;
        return read_model(parser, element, error);
    }
    *scope = IN_IGNORED;
    const Scope parent = scope[-1];
    // Exporters mix up these namespaces, or leave them undeclared. Their names do not clash.
    const char *uri = element->uri;
    if (strcmp(uri, parser->core) == 0 || strcmp(uri, MATERIALS) == 0 || !*uri) {
        return read_child(parser, element, parent, scope, error);
    }
    if ((parent == IN_MESH || parent == IN_OBJECT) && strcmp(uri, TRIANGLE_SETS) != 0) {
        document_note(parser->document, NOTE_FOREIGN_SHAPE,
                      "object %u has a <%.40s>, which gnomon does not read",
                      current_object(parser)->id, element->name);
    }
    return true;
}

bool document_parse(Document *document, Error *error) {
    Package *package = &document->package;
    Parser parser = {document, .queued = calloc(package->member_count, sizeof(bool)),
                     .root_unit = 1};
    bool ok = parser.queued ? enqueue(&parser, package->root, error) : FAIL_MEMORY(error);
    for (size_t i = 0; ok && i < parser.queue.count; i++) {
        parser.member = parser.queue.items[i];
        ok = package_parse(package, parser.member, read_element, &parser, error);
    }
    if (!ok && package->has_keystore) {
        error_append(error, "; the package is encrypted with the secure content extension, which "
                            "gnomon does not read");
    }
    free(parser.queue.items);
    free(parser.queued);
    return ok;
}
