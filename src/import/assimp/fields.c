#include "import/assimp/fields.h"

#include "import/assimp/reply.h"

bool fields_next(Fields *fields, Field *field) {
    Field *unread = &fields->unread;
    uint64_t size;
    if (unread->size < sizeof size) {
        return MALFORMED(fields, "too little");
    }
    memcpy(&size, unread->bytes, sizeof size);
    if (size > unread->size - sizeof size) {
        return MALFORMED(fields, "too little");
    }
    *field = (Field){unread->bytes + sizeof size, size};
    *unread = (Field){field->bytes + size, unread->size - sizeof size - size};
    return true;
}

bool fields_value(Fields *fields, void *value, size_t size) {
    Field field;
    if (!fields_next(fields, &field) ||
        (field.size != size && !MALFORMED(fields, "a wrong size"))) {
        return false;
    }
    memcpy(value, field.bytes, size);
    return true;
}

bool fields_text(Fields *fields, const char **text) {
    Field field;
    if (!fields_next(fields, &field)) {
        return false;
    }
    if (field.size == 0 || field.bytes[field.size - 1] != '\0') {
        return MALFORMED(fields, "text with no end");
    }
    replace_control_characters(field.bytes);
    *text = field.bytes;
    return true;
}

bool all_finite(const void *values, size_t size) {
    bool finite = true;
    for (size_t at = 0; values && at < size; at += sizeof(float)) {
        float value;
        memcpy(&value, (const char *)values + at, sizeof value);
        finite &= isfinite(value) != 0;
    }
    return finite;
}
