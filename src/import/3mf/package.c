#include "import/3mf/package.h"

#include "base/files/path.h"
#include "import/cursor.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MAX_NAME = 2048 };

// Returns the next character of a name in its normal form, and moves past it.
static char next_character(const char **name) {
    const char *at = (*name)++;
    char c = *at;
    if (c == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
        c = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
        *name += 2;
    }
    return (char)(c == '\\' ? '/' : lower_case(c));
}

// The hash is equal for all spellings of a name, including those with "." and ".." in them.
static Hash hash_name(const char *name) {
    char normal[MAX_NAME];
    size_t length = 0;
    while (*name && length + 1 < MAX_NAME) {
        const size_t start = length;
        for (char c; *name && length + 1 < MAX_NAME && (c = next_character(&name)) != '/';) {
            normal[length++] = c;
        }
        const size_t size = length - start;
        if (size > 2 || memcmp(normal + start, "..", size) != 0) {
            normal[length++] = '/';
            continue;
        }
        length = start;
        while (size == 2 && length > 0 && (length == start || normal[length - 1] != '/')) {
            length--;
        }
    }
    return hash_bytes(0, normal, length);
}

size_t package_find(const Package *package, size_t from, const char *name) {
    size_t member;
    if (package->archive && from != NO_MEMBER && name[0] != '/') {
        char joined[MAX_NAME];
        snprintf(joined, sizeof joined, "%s/../%s", zip_member_name(package->archive, from), name);
        if (hash_map_find(&package->names, hash_name(joined), &member)) {
            return member;
        }
    }
    return hash_map_find(&package->names, hash_name(name), &member) ? member : NO_MEMBER;
}

static bool feed(void *xml, const char *bytes, size_t size, Error *error) {
    return xml_feed(xml, bytes, size, error);
}

bool package_parse(Package *package, size_t member, XmlHandler *handler, void *context,
                   Error *error) {
    Xml *xml = xml_create(handler, context, package->lenient, error);
    if (!xml) {
        return false;
    }
    const bool ok =
        (package->archive ? zip_member_stream(package->archive, member, feed, xml, error)
                          : xml_feed(xml, package->file->data, package->file->size, error)) &&
        xml_feed(xml, "", 0, error);
    if (!ok && package->archive) {
        error_prefix(error, "%.200s:%zu", zip_member_name(package->archive, member), xml_line(xml));
    } else if (!ok) {
        error_prefix(error, "line %zu", xml_line(xml));
    }
    package->needs_leniency = !ok && xml_needs_leniency(xml);
    xml_destroy(xml);
    return ok;
}

const Buffer *package_read(Package *package, size_t member, Error *error) {
    Buffer *contents = &package->unpacked[member];
    if (!contents->data && !zip_member_read(package->archive, member, contents, error)) {
        error_prefix(error, "%.200s", zip_member_name(package->archive, member));
        return NULL;
    }
    return contents;
}

static bool read_relationship(void *context, const XmlElement *element, Error *error) {
    (void)error;
    Package *package = context;
    const char *type = xml_attribute(element, "Type");
    const char *target = xml_attribute(element, "Target");
    if (type && target) {
        package->has_keystore |= strcmp(path_name(type), "keystore") == 0;
        if (package->root == NO_MEMBER && strcmp(path_name(type), "3dmodel") == 0) {
            package->root = package_find(package, NO_MEMBER, target);
        }
    }
    return true;
}

static bool find_root(Package *package, Error *error) {
    package->root = NO_MEMBER;
    const size_t relationships = package_find(package, NO_MEMBER, "_rels/.rels");
    if (relationships != NO_MEMBER &&
        !package_parse(package, relationships, read_relationship, package, error)) {
        return false;
    }
    if (package->root == NO_MEMBER) {
        package->root = package_find(package, NO_MEMBER, "3D/3dmodel.model");
    }
    return package->root != NO_MEMBER ||
           FAIL(error, STATUS_INPUT,
                "the archive holds no 3D model: _rels/.rels leads to none, and there is no "
                "3D/3dmodel.model");
}

bool package_open(Package *package, const Buffer *file, bool lenient, Error *error) {
    *package = (Package){.file = file, .member_count = 1, .lenient = lenient};
    if (!zip_is_archive(file)) {
        return file->size > 0 || FAIL(error, STATUS_INPUT, "the file is empty");
    }
    package->archive = zip_archive_open(file, error);
    if (!package->archive) {
        return false;
    }
    package->member_count = zip_member_count(package->archive);
    package->unpacked = calloc(package->member_count + 1, sizeof *package->unpacked);
    bool ok = package->unpacked != NULL;
    for (size_t i = 0, earlier; ok && i < package->member_count; i++) {
        const Hash key = hash_name(zip_member_name(package->archive, i));
        ok = hash_map_find(&package->names, key, &earlier) || hash_map_add(&package->names, key, i);
    }
    return ok ? find_root(package, error) : FAIL_MEMORY(error);
}

void package_close(Package *package) {
    for (size_t i = 0; package->unpacked && i < package->member_count; i++) {
        buffer_free(&package->unpacked[i]);
    }
    free(package->unpacked);
    hash_map_free(&package->names);
    zip_archive_close(package->archive);
    *package = (Package){0};
}
