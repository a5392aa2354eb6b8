#include "scene/schema/key_case.h"

#include "scene/schema/reader.h"

#include <string.h>

// Returns the first key whose letter case differs from its field's name, or NULL if there is none.
static const char *find_miscased_key(json_object *json, const Table *table, const Field **field) {
    json_object_iter entry;
    json_object_object_foreachC(json, entry) {
        *field = table_find(table, entry.key, ~0U);
        if (*field && strcmp((*field)->name, entry.key) != 0) {
            return entry.key;
        }
    }
    return NULL;
}

static bool rename_keys(Reader *reader, json_object *json, const Table *table) {
    const Field *field = NULL;
    for (const char *key; (key = find_miscased_key(json, table, &field));) {
        if (json_object_object_get_ex(json, field->name, NULL)) {
            reader_enter_key(reader, key);
            return READER_FAIL(reader, "duplicate key \"%s\"; letter case does not tell keys apart",
                               field->name);
        }
        json_object *value = json_member(json, key);
        if (json_object_object_add(json, field->name, value) != 0) {
            return FAIL_MEMORY(reader->error);
        }
        json_object_get(value);
        json_object_object_del(json, key);
    }
    return true;
}

static bool normalize_record(Reader *reader, json_object *json, const Table *table);

static bool normalize_items(Reader *reader, json_object *json, const Table *table) {
    const size_t mark = reader->path.size;
    bool ok = true;
    for (size_t i = 0; ok && i < json_count(json); i++) {
        reader_enter_index(reader, i);
        ok = normalize_record(reader, json_object_array_get_idx(json, i), table);
        buffer_truncate(&reader->path, mark);
    }
    if (json_object_is_type(json, json_type_object)) {
        json_object_iter entry;
        json_object_object_foreachC(json, entry) {
            reader_enter_key(reader, entry.key);
            ok = ok && normalize_record(reader, entry.val, table);
            buffer_truncate(&reader->path, mark);
        }
    }
    return ok;
}

static bool normalize_field(Reader *reader, json_object *json, const Field *field) {
    if (field->type == FIELD_RECORD || field->type == FIELD_OPTIONAL) {
        return normalize_record(reader, json, field->table);
    }
    if (field->table || field->read == named_values_read) {
        return normalize_items(reader, json, field->table ? field->table : &track_table);
    }
    return !(field->flags & KEY_ANIMATED) || normalize_record(reader, json, &track_table);
}

// Values of the wrong type are skipped here, and reported later by the reader.
static bool normalize_record(Reader *reader, json_object *json, const Table *table) {
    if (!json_object_is_type(json, json_type_object)) {
        return true;
    }
    bool ok = rename_keys(reader, json, table);
    json_object_iter entry;
    json_object_object_foreachC(json, entry) {
        const Field *field = table_find(table, entry.key, ~0U);
        const size_t mark = reader_enter_key(reader, entry.key);
        ok = ok && (!field || normalize_field(reader, entry.val, field));
        buffer_truncate(&reader->path, mark);
    }
    return ok;
}

bool key_case_normalize(json_object *root, const Table *table, const Source *source, Error *error) {
    Reader reader = {.source = source, .error = error};
    const bool ok = normalize_record(&reader, root, table);
    reader_destroy(&reader);
    return ok;
}
