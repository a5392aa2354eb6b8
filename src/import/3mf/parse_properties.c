#include "import/3mf/parse_properties.h"

#include "image/srgb.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *group, *child;
} ELEMENTS[] = {
    [RESOURCE_BASES] = {"basematerials", "base"},
    [RESOURCE_COMPOSITES] = {"compositematerials", "composite"},
    [RESOURCE_COLORS] = {"colorgroup", "color"},
    [RESOURCE_COORDINATES] = {"texture2dgroup", "tex2coord"},
    [RESOURCE_MULTI] = {"multiproperties", "multi"},
    [RESOURCE_TEXTURE] = {"texture2d", ""},
    [RESOURCE_METALLIC] = {"pbmetallicdisplayproperties", "pbmetallic"},
    [RESOURCE_SPECULAR] = {"pbspeculardisplayproperties", "pbspecular"},
    [RESOURCE_TRANSLUCENT] = {"translucentdisplayproperties", "translucent"},
};

static const char *text_of(const XmlElement *element, const char *name) {
    const char *text = xml_attribute(element, name);
    return text ? text : "";
}

static float fraction_of(const XmlElement *element, const char *name, float fallback) {
    const char *text = text_of(element, name);
    double number;
    return xml_next_number(&text, &number) ? (float)fmin(fmax(number, 0), 1) : fallback;
}

static vec4s default_color(void) {
    return glms_vec4(material_default().surface.color, 1);
}

static vec4s color_of(Document *document, const XmlElement *element, const char *name,
                      vec4s fallback) {
    const char *text = text_of(element, name);
    const char *digits = text + strspn(text, " #");
    const size_t length = strspn(digits, "0123456789abcdefABCDEF");
    if (length != 6 && length != 8) {
        if (*text) {
            document_note(document, NOTE_COLOR,
                          "the colour \"%.40s\" is not #RRGGBB or #RRGGBBAA; using the default",
                          text);
        }
        return fallback;
    }
    const unsigned long value = strtoul(digits, NULL, 16);
    const unsigned long rgba = length == 6 ? value << 8 | 255 : value;
    vec4s color;
    for (int i = 0; i < 4; i++) {
        const float stored = (float)(rgba >> (24 - 8 * i) & 255) / 255;
        color.raw[i] = i < 3 ? srgb_to_linear(stored) : stored;
    }
    return color;
}

static bool read_texture(Document *document, const XmlElement *element, Resource *texture) {
    static const char *const STYLES[] = {"tilestyleu", "tilestylev"};
    texture->sampling = material_default().maps[MAP_COLOR].sampling;
    for (int i = 0; i < 2; i++) {
        texture->untiled[i] = xml_attribute_is(element, STYLES[i], "none");
        if (texture->untiled[i] || xml_attribute_is(element, STYLES[i], "clamp")) {
            texture->sampling.wrap[i] = WRAP_CLAMP;
        } else if (xml_attribute_is(element, STYLES[i], "mirror")) {
            texture->sampling.wrap[i] = WRAP_MIRROR;
        }
    }
    if (xml_attribute_is(element, "filter", "nearest")) {
        texture->sampling.filter = FILTER_NEAREST;
    }
    texture->path = arena_copy_string(&document->names, text_of(element, "path"));
    return texture->path != NULL;
}

static bool read_layers(const XmlElement *element, Resource *group, Error *error) {
    const char *ids = text_of(element, "pids");
    const char *methods = text_of(element, "blendmethods");
    for (uint32_t id; xml_next_index(&ids, &id); group->layer_count++) {
        if (group->layer_count == MAX_LAYERS) {
            return FAIL(error, STATUS_INPUT, "<multiproperties> is over the limit of %d layers",
                        MAX_LAYERS);
        }
        group->layers[group->layer_count] = id;
        // The first layer has nothing to be blended with, and so no method.
        if (group->layer_count > 0) {
            methods += strspn(methods, " ");
            group->multiplies[group->layer_count] = strncmp(methods, "multiply", 8) == 0;
            methods += strcspn(methods, " ");
        }
    }
    return true;
}

static bool read_constituents(const XmlElement *element, Resource *group) {
    const char *text = text_of(element, "matindices");
    for (uint32_t index; xml_next_index(&text, &index);) {
        if (!ARRAY_PUSH(&group->indices, index)) {
            return false;
        }
    }
    return true;
}

bool properties_start_group(Document *document, size_t member, const XmlElement *element,
                            bool *known, Error *error) {
    ResourceKind kind = 0;
    while (kind < COUNT_OF(ELEMENTS) && strcmp(element->name, ELEMENTS[kind].group) != 0) {
        kind++;
    }
    const Resource added = {
        .kind = kind,
        .member = member,
        .id = xml_optional_index(element, "id"),
        .source = xml_optional_index(element, kind == RESOURCE_COMPOSITES ? "matid" : "texid"),
        .display = xml_optional_index(element, "displaypropertiesid")};
    *known = kind < COUNT_OF(ELEMENTS);
    if (!*known) {
        return true;
    }
    if (!document_add_resource(document, &added, error)) {
        return false;
    }
    Resource *resource = &document->resources.items[document->resources.count - 1];
    if (kind == RESOURCE_MULTI) {
        return read_layers(element, resource, error);
    }
    return (kind == RESOURCE_TEXTURE ? read_texture(document, element, resource)
                                     : read_constituents(element, resource)) ||
           FAIL_MEMORY(error);
}

// Shares that are left out are 0, and if all are 0 they count as equal.
static vec4s mixture_of(Document *document, const Resource *group, const char *shares) {
    enum { MAX_EQUAL_SHARES = 256 };
    const Resource *bases = document_resource(document, group->member, group->source);
    double sum[3] = {0};
    double total = 0;
    for (int equal = 0; equal < 2 && total == 0; equal++) {
        double share = 1;
        for (size_t i = 0; i < group->indices.count &&
                           (equal ? i < MAX_EQUAL_SHARES : xml_next_number(&shares, &share));
             i++) {
            const uint32_t index = group->indices.items[i];
            if (!bases || bases->kind != RESOURCE_BASES || index >= bases->properties.count) {
                document_note(document, NOTE_PROPERTY,
                              "composite group %u mixes a base material that does not exist; "
                              "using the default",
                              group->id);
                return default_color();
            }
            for (int k = 0; k < 3; k++) {
                sum[k] += fmax(share, 0) * bases->properties.items[index].value.raw[k];
            }
            total += fmax(share, 0);
        }
    }
    return total > 0 ? (vec4s){{(float)(sum[0] / total), (float)(sum[1] / total),
                                (float)(sum[2] / total), 1}}
                     : default_color();
}

static bool add_multi(Resource *group, const char *indices) {
    for (uint32_t i = 0; i < group->layer_count; i++) {
        uint32_t index;
        if (!ARRAY_PUSH(&group->indices, xml_next_index(&indices, &index) ? index : 0)) {
            return false;
        }
    }
    return true;
}

// Names need only be unique within a group, so they start with its id.
static const char *base_name(Document *document, const Resource *group, const char *given) {
    char name[1024];
    if (given) {
        snprintf(name, sizeof name, "id%u_%s", group->id, given);
    } else {
        snprintf(name, sizeof name, "id%u_basemat_%zu", group->id, document->base_count);
    }
    document->base_count++;
    document_clean_text(name);
    return arena_copy_string(&document->names, name);
}

bool properties_add(Document *document, const XmlElement *element, Error *error) {
    Resource *group = &document->resources.items[document->resources.count - 1];
    if (strcmp(element->name, ELEMENTS[group->kind].child) != 0) {
        return true;
    }
    const uint32_t display = xml_optional_index(element, "displaypropertiesid");
    Property property = {.name = "", .display = display != NO_INDEX ? display : group->display};
    double u;
    double v;
    switch (group->kind) {
    case RESOURCE_BASES:
        property.value = color_of(document, element, "displaycolor", default_color());
        property.name = base_name(document, group, xml_attribute(element, "name"));
        break;
    case RESOURCE_COMPOSITES:
        property.value = mixture_of(document, group, text_of(element, "values"));
        break;
    case RESOURCE_COLORS:
        property.value = color_of(document, element, "color", default_color());
        break;
    case RESOURCE_COORDINATES:
        if (!xml_number(element, "u", &u, error) || !xml_number(element, "v", &v, error)) {
            return false;
        }
        property.value = (vec4s){{(float)u, (float)v}};
        break;
    case RESOURCE_MULTI:
        return add_multi(group, text_of(element, "pindices")) || FAIL_MEMORY(error);
    case RESOURCE_METALLIC:
        property.value.x = fraction_of(element, "metallicness", 0);
        property.value.y = fraction_of(element, "roughness", 1);
        break;
    case RESOURCE_SPECULAR:
        property.value = color_of(document, element, "specularcolor", glms_vec4_broadcast(0.04F));
        property.value.w = fraction_of(element, "glossiness", 0);
        break;
    case RESOURCE_TEXTURE:
    case RESOURCE_TRANSLUCENT:
        break;
    }
    return (property.name && ARRAY_PUSH(&group->properties, property)) || FAIL_MEMORY(error);
}
