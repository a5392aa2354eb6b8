#include "import/ply/ply_record.h"

#include <endian.h>
#include <math.h>
#include <string.h>

static inline uint64_t bits_at(const char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    memcpy(&bits, bytes, size);
    return big_endian ? be64toh(bits) >> (64 - 8 * size) : le64toh(bits);
}

static inline double decode(const char *bytes, PlyType type, bool big_endian) {
    switch (type) {
    case PLY_INT8:
        return (int8_t)*bytes;
    case PLY_UINT8:
        return (uint8_t)*bytes;
    case PLY_INT16:
        return (int16_t)bits_at(bytes, 2, big_endian);
    case PLY_UINT16:
        return (uint16_t)bits_at(bytes, 2, big_endian);
    case PLY_INT32:
        return (int32_t)bits_at(bytes, 4, big_endian);
    case PLY_UINT32:
        return (uint32_t)bits_at(bytes, 4, big_endian);
    case PLY_INT64:
        return (double)(int64_t)bits_at(bytes, 8, big_endian);
    case PLY_UINT64:
        return (double)bits_at(bytes, 8, big_endian);
    case PLY_FLOAT:
        return (union {
                   uint32_t bits;
                   float value;
               }){(uint32_t)bits_at(bytes, 4, big_endian)}
            .value;
    case PLY_DOUBLE:
        return (union {
                   uint64_t bits;
                   double value;
               }){bits_at(bytes, 8, big_endian)}
            .value;
    case PLY_NO_TYPE:
        break;
    }
    return 0;
}

// Returns false without an error at the end of the file, as do the functions that call it.
static inline bool read_value(Stream *stream, PlyEncoding encoding, PlyType type, double *value) {
    if (encoding == PLY_TEXT) {
        return stream_find_word(stream) && stream_number(stream, value);
    }
    if (!stream_need(stream, ply_type_size(type))) {
        return false;
    }
    *value = decode(stream->at, type, encoding == PLY_BIG_ENDIAN);
    stream->at += ply_type_size(type);
    return true;
}

// The list grows as its items are read, so a false count cannot exhaust memory.
static bool read_list(PlyRecord *record, Stream *stream, PlyEncoding encoding,
                      const PlyProperty *property) {
    PlyList *list = property->role == ROLE_INDICES ? &record->indices : &record->corner_uvs;
    double value;
    uint32_t count = 0;
    bool ok = read_value(stream, encoding, property->count_type, &value) &&
              stream_to_index(stream, value, "length of a list", &count);
    for (uint32_t i = 0; ok && i < count; i++) {
        ok = read_value(stream, encoding, property->type, &value) &&
             (property->role == ROLE_NONE || ARRAY_PUSH(list, value) || STREAM_FAIL_MEMORY(stream));
    }
    return ok;
}

// Moves to the next line that is neither blank nor a comment.
static bool start_line(Stream *stream) {
    while (stream_next_line(stream) && stream_find_word(stream)) {
        const char *start = stream->word;
        if (lower_case(*start) != 'c' || !word_is(stream_word(stream), "comment")) {
            stream->word = start;
            return true;
        }
    }
    return false;
}

bool ply_record_read(PlyRecord *record, Stream *stream, PlyEncoding encoding,
                     const PlyElement *element, uint32_t number) {
    const bool is_text = encoding == PLY_TEXT;
    record->indices.count = record->corner_uvs.count = 0;
    bool ok = !is_text || start_line(stream);
    for (size_t i = 0; ok && i < element->properties.count; i++) {
        const PlyProperty *property = &element->properties.items[i];
        if (is_text && !stream_has_word(stream)) {
            // Some exporters declare properties that they never write.
            ok = property->role < ROLE_X || property->role > ROLE_Z ||
                 STREAM_FAIL(stream, "the line has too few numbers");
            stream_warn(stream, "the line has fewer numbers than the header declares");
            record->values[property->role] = NAN;
        } else if (property->count_type) {
            ok = read_list(record, stream, encoding, property);
        } else {
            ok = read_value(stream, encoding, property->type, &record->values[property->role]);
        }
    }
    if (ok && is_text && stream_has_word(stream)) {
        stream_warn(stream, "the line has more numbers than the header declares");
    }
    return ok || STREAM_FAIL(stream, "the file is cut short: it has %u of %u \"%s\" elements",
                             number, element->count, element->name);
}

void ply_record_destroy(PlyRecord *record) {
    free(record->indices.items);
    free(record->corner_uvs.items);
}
