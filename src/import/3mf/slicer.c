// Slicers store modifiers, negative volumes and support blockers as ordinary triangles, and say
// what they are only in their own settings. PrusaSlicer lists ranges of an object's triangles, and
// Bambu Studio and OrcaSlicer list an object's components.
#include "import/3mf/document.h"

#include <string.h>

// How many components are searched for one that is listed out of order.
enum { MAX_SEARCH = 1024 };

typedef struct {
    Document *document;
    Object *object;       // The one being described, or NULL.
    size_t listed;        // The number of its components so far.
    uint32_t first, last; // The triangles of the current volume, or NO_INDEX.
    size_t budget;        // The triangles that may still be hidden, which bounds the time taken.
} Settings;

static void note_hidden(const Settings *settings, const char *kind) {
    document_note(settings->document, NOTE_HIDDEN,
                  "object %u has a slicer's volume of the type \"%.40s\"; such volumes are not "
                  "drawn, and cut no holes",
                  settings->object->id, kind);
}

static void hide_triangles(Settings *settings, const char *kind) {
    Object *object = settings->object;
    for (size_t i = settings->first; settings->last != NO_INDEX && i <= settings->last &&
                                     i < object->triangles.count && settings->budget > 0;
         i++, settings->budget--) {
        object->triangles.items[i].vertices[0] = NO_INDEX;
    }
    settings->last = NO_INDEX;
    note_hidden(settings, kind);
}

// Two components may share a mesh, and so an id. The order of the list tells them apart.
static void hide_component(const Settings *settings, uint32_t id) {
    Component *components = settings->object->components.items;
    const size_t count = settings->object->components.count;
    if (settings->listed < count && components[settings->listed].id == id) {
        components[settings->listed].hidden = true;
        return;
    }
    for (size_t i = 0; i < count && i < MAX_SEARCH; i++) {
        if (components[i].id == id && !components[i].hidden) {
            components[i].hidden = true;
            return;
        }
    }
}

static void read_volume(Settings *settings, const XmlElement *element) {
    settings->first = xml_optional_index(element, "firstid");
    settings->last = xml_optional_index(element, "lastid");
    const char *kind = xml_attribute(element, "subtype");
    if (kind && *kind && strcmp(kind, "normal_part") != 0 && strcmp(kind, "ModelPart") != 0) {
        hide_component(settings, xml_optional_index(element, "id"));
        hide_triangles(settings, kind);
    }
    settings->listed++;
}

static void read_metadata(Settings *settings, const XmlElement *element) {
    const char *value = xml_attribute(element, "value");
    if (!value || settings->last == NO_INDEX) {
        return;
    }
    if (xml_attribute_is(element, "key", "volume_type") && strcmp(value, "ModelPart") != 0) {
        hide_triangles(settings, value);
    } else if (xml_attribute_is(element, "key", "modifier") && strcmp(value, "1") == 0) {
        hide_triangles(settings, "modifier");
    }
}

static bool read_element(void *context, const XmlElement *element, Error *error) {
    (void)error;
    Settings *settings = context;
    const char *name = element->name;
    settings->last = element->depth <= 2 ? NO_INDEX : settings->last;
    if (element->depth == 1) {
        const uint32_t id = strcmp(name, "object") ? NO_INDEX : xml_optional_index(element, "id");
        settings->object =
            document_object(settings->document, settings->document->package.root, id);
        settings->listed = 0;
    } else if (settings->object && element->depth == 2 &&
               (strcmp(name, "volume") == 0 || strcmp(name, "part") == 0)) {
        read_volume(settings, element);
    } else if (settings->object && element->depth == 3 && strcmp(name, "metadata") == 0) {
        read_metadata(settings, element);
    }
    return true;
}

void document_read_slicer_settings(Document *document) {
    static const char *const FILES[] = {"Metadata/model_settings.config",
                                        "Metadata/Slic3r_PE_model.config"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        const size_t member = package_find(&document->package, NO_MEMBER, FILES[i]);
        Settings settings = {document};
        for (size_t k = 0; k < document->objects.count; k++) {
            settings.budget += document->objects.items[k].triangles.count;
        }
        Error cause;
        if (member != NO_MEMBER &&
            !package_parse(&document->package, member, read_element, &settings, &cause)) {
            document_note(document, NOTE_SETTINGS, "%s; modifiers may be drawn as solids",
                          cause.message);
        }
    }
}
