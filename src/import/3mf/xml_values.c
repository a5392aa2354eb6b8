// Finds attributes, and reads numbers from them.
#include "import/3mf/xml.h"

#include "import/cursor.h"

#include <math.h>
#include <string.h>

const char *xml_attribute(const XmlElement *element, const char *name) {
    for (const char **at = element->attributes; *at; at += 2) {
        if (at[0][0] == name[0] && strcmp(at[0], name) == 0) {
            return at[1];
        }
    }
    return NULL;
}

const char *xml_attribute_in(const XmlElement *element, const char *uri, const char *name) {
    for (const char **at = element->attributes; *at; at += 2) {
        const char *colon = strchr(at[0], ':');
        if (colon && strcmp(colon + 1, name) == 0) {
            const char *declared = xml_namespace(element, at[0], (size_t)(colon - at[0]));
            if (!*declared || strcmp(declared, uri) == 0) {
                return at[1];
            }
        }
    }
    return NULL;
}

bool xml_attribute_is(const XmlElement *element, const char *name, const char *value) {
    const char *found = xml_attribute(element, name);
    return found && strcasecmp(found, value) == 0;
}

bool xml_next_number(const char **text, double *number) {
    Cursor cursor = {.at = *text};
    float rounded;
    if (!cursor_try_number(&cursor, &rounded)) {
        return false;
    }
    *number = rounded;
    // Only georeferenced coordinates need the slower, exact conversion.
    if (fabsf(rounded) >= 32768) {
        char *end;
        const double exact = strtod(*text, &end);
        *number = end == cursor.at ? exact : rounded;
    }
    *text = cursor.at;
    return true;
}

bool xml_next_index(const char **text, uint32_t *index) {
    const char *at = *text;
    while (*at == ' ' || *at == '+') {
        at++;
    }
    const char *start = at;
    uint64_t value = 0;
    for (; is_digit(*at) && value <= INT32_MAX; at++) {
        value = value * 10 + (uint64_t)(*at - '0');
    }
    // Some exporters print every number as a float.
    at += at > start && *at == '.' ? 1 + strspn(at + 1, "0") : 0;
    if (at == start || value > INT32_MAX || (*at && *at != ' ')) {
        return false;
    }
    *index = (uint32_t)value;
    *text = at;
    return true;
}

bool xml_reject(const XmlElement *element, const char *name, const char *expected, Error *error) {
    const char *text = xml_attribute(element, name);
    if (!text) {
        return FAIL(error, STATUS_INPUT, "<%s> has no \"%s\"", element->name, name);
    }
    return FAIL(error, STATUS_INPUT, "<%s> has %s=\"%.60s\", which is not %s", element->name, name,
                text, expected);
}

bool xml_number(const XmlElement *element, const char *name, double *number, Error *error) {
    const char *text = xml_attribute(element, name);
    *number = 0;
    return (text && xml_next_number(&text, number)) ||
           xml_reject(element, name, "a finite number", error);
}

uint32_t xml_optional_index(const XmlElement *element, const char *name) {
    const char *text = xml_attribute(element, name);
    uint32_t index;
    return text && xml_next_index(&text, &index) ? index : UINT32_MAX;
}

bool xml_index(const XmlElement *element, const char *name, uint32_t *index, Error *error) {
    *index = xml_optional_index(element, name);
    return *index != UINT32_MAX ||
           xml_reject(element, name, "a whole number from 0 to 2147483647", error);
}
