// Prefixes are resolved here, because expat refuses undeclared ones, and even the 3MF Consortium's
// own samples have some.
#include "import/3mf/xml.h"

#include "base/array.h"
#include "base/dynamic_library.h"

#include <expat.h>
#include <string.h>

enum { MAX_NAMESPACES = 256, MAX_GAP_MIB = 16, PIECE_SIZE = 1 << 18 };

#define FUNCTIONS(X)                                                                               \
    X(XML_ParserCreate)                                                                            \
    X(XML_ParserFree)                                                                              \
    X(XML_SetUserData)                                                                             \
    X(XML_SetElementHandler)                                                                       \
    X(XML_SetStartDoctypeDeclHandler)                                                              \
    X(XML_GetBuffer)                                                                               \
    X(XML_ParseBuffer)                                                                             \
    X(XML_StopParser)                                                                              \
    X(XML_GetErrorCode)                                                                            \
    X(XML_ErrorString)                                                                             \
    X(XML_GetCurrentLineNumber)

#define POINTER(name) __typeof__(name) *(name);
static struct { FUNCTIONS(POINTER) } expat;

#define SYMBOL(name) {#name, &expat.name},
static const LibrarySymbol SYMBOLS[] = {FUNCTIONS(SYMBOL)};
static DynamicLibrary library = {"libexpat.so.1", "libexpat1", SYMBOLS, COUNT_OF(SYMBOLS)};

typedef struct {
    char *prefix, *uri;
    int depth; // Of the element that declares it.
} Binding;

struct Xml {
    XML_Parser parser;
    XmlHandler *handler;
    void *context;
    Error *error;
    bool lenient, stopped;
    int depth;
    size_t gap; // Roughly, the bytes since the last element began.
    Binding bindings[MAX_NAMESPACES];
    size_t binding_count;
};

static void stop(Xml *xml) {
    xml->stopped = true;
    expat.XML_StopParser(xml->parser, XML_FALSE);
}

static bool bind_namespaces(Xml *xml, const char **attributes) {
    for (; *attributes; attributes += 2) {
        const char *name = attributes[0];
        if (name[0] != 'x' || strncmp(name, "xmlns", 5) != 0 || (name[5] && name[5] != ':')) {
            continue;
        }
        if (xml->binding_count == MAX_NAMESPACES) {
            return FAIL(xml->error, STATUS_INPUT, "over the limit of %d namespaces",
                        MAX_NAMESPACES);
        }
        const Binding binding = {strdup(name + (name[5] ? 6 : 5)), strdup(attributes[1]),
                                 xml->depth};
        xml->bindings[xml->binding_count++] = binding;
        if (!binding.prefix || !binding.uri) {
            return FAIL_MEMORY(xml->error);
        }
    }
    return true;
}

static void unbind_namespaces(Xml *xml, int depth) {
    while (xml->binding_count > 0 && xml->bindings[xml->binding_count - 1].depth >= depth) {
        const Binding *binding = &xml->bindings[--xml->binding_count];
        free(binding->prefix);
        free(binding->uri);
    }
}

const char *xml_namespace(const XmlElement *element, const char *prefix, size_t length) {
    for (size_t i = element->xml->binding_count; i-- > 0;) {
        const Binding *binding = &element->xml->bindings[i];
        if (length == 0 ? !binding->prefix[0]
                        : !strncmp(binding->prefix, prefix, length) && !binding->prefix[length]) {
            return binding->uri;
        }
    }
    return "";
}

static bool visit(Xml *xml, const char *name, const char **attributes) {
    if (xml->depth == XML_MAX_DEPTH) {
        return FAIL(xml->error, STATUS_INPUT, "elements are nested over the limit of %d deep",
                    XML_MAX_DEPTH);
    }
    if (!bind_namespaces(xml, attributes)) {
        return false;
    }
    const char *colon = strchr(name, ':');
    XmlElement element = {colon ? colon + 1 : name, "", attributes, xml->depth, xml};
    element.uri = xml_namespace(&element, name, colon ? (size_t)(colon - name) : 0);
    return xml->handler(xml->context, &element, xml->error);
}

static void start_element(void *context, const char *name, const char **attributes) {
    Xml *xml = context;
    if (!xml->stopped && !visit(xml, name, attributes)) {
        stop(xml);
    }
    xml->depth++;
    xml->gap = 0;
}

static void end_element(void *context, const char *name) {
    (void)name;
    Xml *xml = context;
    unbind_namespaces(xml, --xml->depth);
}

// Entities can only be declared here, so refusing this rules out their expansion. External
// definitions are never fetched, since expat is given no handler for them.
static void start_doctype(void *context, const char *name, const char *system_id,
                          const char *public_id, int has_definitions) {
    (void)name, (void)system_id, (void)public_id;
    Xml *xml = context;
    if (has_definitions) {
        error_set(xml->error, STATUS_INPUT, "3MF does not allow a DTD or entities");
        stop(xml);
    }
}

Xml *xml_create(XmlHandler *handler, void *context, bool lenient, Error *error) {
    if (!dynamic_library_load(&library, error)) {
        return NULL;
    }
    Xml *xml = malloc(sizeof *xml);
    XML_Parser parser = xml ? expat.XML_ParserCreate(NULL) : NULL;
    if (!parser) {
        free(xml);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *xml = (Xml){parser, handler, context, .lenient = lenient};
    expat.XML_SetUserData(parser, xml);
    expat.XML_SetElementHandler(parser, start_element, end_element);
    expat.XML_SetStartDoctypeDeclHandler(parser, start_doctype);
    return xml;
}

void xml_destroy(Xml *xml) {
    if (xml) {
        unbind_namespaces(xml, 0);
        expat.XML_ParserFree(xml->parser);
        free(xml);
    }
}

// Exporters that write XML by hand leave bare ampersands and text that is not UTF-8 in names. The
// XML declaration, which may be misplaced or name an unknown encoding, becomes a mere instruction.
static void replace_troublemakers(char *text, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const unsigned char c = (unsigned char)text[i];
        if (c == '&' || (c == 'x' && i > 0 && text[i - 1] == '?')) {
            text[i] = '_';
        } else if (c > '~' || (c < ' ' && c != '\n')) {
            text[i] = ' ';
        }
    }
}

static bool parse_piece(Xml *xml, const char *bytes, size_t size) {
    // Expat scans an unfinished tag again with each piece, which would take quadratic time.
    if (xml->gap > (size_t)MAX_GAP_MIB << 20) {
        return FAIL(xml->error, STATUS_INPUT, "a tag or a text is over the limit of %d MiB",
                    MAX_GAP_MIB);
    }
    xml->gap += size;
    char *piece = expat.XML_GetBuffer(xml->parser, (int)size + 1);
    if (!piece) {
        return FAIL_MEMORY(xml->error);
    }
    memcpy(piece, bytes, size);
    if (xml->lenient) {
        replace_troublemakers(piece, size);
    }
    if (expat.XML_ParseBuffer(xml->parser, (int)size, size == 0) == XML_STATUS_OK) {
        return true;
    }
    return !xml->stopped && FAIL(xml->error, STATUS_INPUT, "malformed XML: %s",
                                 expat.XML_ErrorString(expat.XML_GetErrorCode(xml->parser)));
}

bool xml_feed(Xml *xml, const char *bytes, size_t size, Error *error) {
    xml->error = error;
    size_t done = 0;
    do {
        const size_t length = size - done < PIECE_SIZE ? size - done : PIECE_SIZE;
        if (!parse_piece(xml, bytes + done, length)) {
            return false;
        }
        done += length;
    } while (done < size);
    return true;
}

size_t xml_line(const Xml *xml) {
    return expat.XML_GetCurrentLineNumber(xml->parser);
}

bool xml_needs_leniency(const Xml *xml) {
    const enum XML_Error code = expat.XML_GetErrorCode(xml->parser);
    return code == XML_ERROR_INVALID_TOKEN || code == XML_ERROR_UNDEFINED_ENTITY ||
           code == XML_ERROR_BAD_CHAR_REF || code == XML_ERROR_MISPLACED_XML_PI ||
           code == XML_ERROR_UNKNOWN_ENCODING || code == XML_ERROR_INCORRECT_ENCODING ||
           code == XML_ERROR_XML_DECL;
}
