// Streams XML through expat, which is loaded on first use, and reads the values of attributes.
#pragma once

#include "base/error.h"

#include <stdint.h>

typedef struct Xml Xml;

typedef struct {
    const char *name;        // Without its prefix.
    const char *uri;         // Its namespace, or "" if none has been declared.
    const char **attributes; // Names and values in turn, and then NULL.
    int depth;               // 0 for the root.
    const Xml *xml;
} XmlElement;

enum { XML_MAX_DEPTH = 64 };

// Called at the start of each element. Returns false to stop.
typedef bool XmlHandler(void *context, const XmlElement *element, Error *error);

// With `lenient`, characters that often make XML malformed are replaced before they are parsed.
// Returns NULL on failure.
Xml *xml_create(XmlHandler *handler, void *context, bool lenient, Error *error);
// Accepts NULL.
void xml_destroy(Xml *xml);

// Parses the next piece of the text. An empty piece ends it. Errors give the cause only.
bool xml_feed(Xml *xml, const char *bytes, size_t size, Error *error);
// The line that has been reached, counted from 1.
size_t xml_line(const Xml *xml);
// Whether parsing failed in a way that `lenient` may cure.
bool xml_needs_leniency(const Xml *xml);

// The namespace that a prefix stands for at this element, or "".
const char *xml_namespace(const XmlElement *element, const char *prefix, size_t length);

// These return the value of an attribute, or NULL. The second finds a prefixed attribute whose
// prefix stands for `uri` or has not been declared.
const char *xml_attribute(const XmlElement *element, const char *name);
const char *xml_attribute_in(const XmlElement *element, const char *uri, const char *name);
bool xml_attribute_is(const XmlElement *element, const char *name, const char *value);

// These read the next item of a list and move past it. They return false if it is missing or
// malformed. A number is within the range of a float, and an index is below 2^31.
bool xml_next_number(const char **text, double *number);
bool xml_next_index(const char **text, uint32_t *index);

// These read an attribute that is required.
bool xml_number(const XmlElement *element, const char *name, double *number, Error *error);
bool xml_index(const XmlElement *element, const char *name, uint32_t *index, Error *error);

// Returns UINT32_MAX if the attribute is missing or malformed.
uint32_t xml_optional_index(const XmlElement *element, const char *name);

// Reports that an attribute is missing, or is not what was expected. Returns false.
bool xml_reject(const XmlElement *element, const char *name, const char *expected, Error *error);
