#include "scene/describe/reference.h"

#include "scene/keys/scene_spec.h"
#include "scene/schema/value.h"

void reference_write_anchor(const Table *table, Buffer *out) {
    for (const char *letter = table->name; *letter; letter++) {
        buffer_append(out, *letter == ' ' ? "-" : letter, 1);
    }
}

static void write_type(const Field *field, Buffer *out) {
    if (!field->table) {
        value_describe(field, out);
        return;
    }
    const char *name = field->table->name;
    if (field->type == FIELD_LIST || field->type == FIELD_NAMED) {
        buffer_append_text(out, field->type == FIELD_LIST ? "a list of " : "names, each for a ");
    }
    buffer_printf(out, "[%s](#", name);
    reference_write_anchor(field->table, out);
    buffer_append_text(out, ")");
}

static void write_kinds(const Table *table, const Field *field, Buffer *out) {
    const char *separator = " (";
    for (unsigned kind = 0; field->kinds >> kind; kind++) {
        if (field->kinds & KIND(kind)) {
            buffer_printf(out, "%s%s", separator, table->kind_names[kind]);
            separator = ", ";
        }
    }
    buffer_append_text(out, field->kinds ? ")" : "");
}

static void write_table(const Table *table, Buffer *out) {
    buffer_printf(out, "\n## %s\n\n", table->name);
    if (table->shorthand) {
        buffer_printf(out, "Shorthand: a value `x` that is not an object means `{\"%s\": x}`.\n\n",
                      table->shorthand);
    }
    buffer_append_text(out, "| Key | Value | Default | Meaning |\n|---|---|---|---|\n");
    for (const Field *field = table->fields; field < table->fields + table->field_count; field++) {
        buffer_printf(out, "| `%s`%s | ", field->name, field->flags & KEY_ANIMATED ? " ~" : "");
        write_type(field, out);
        if (field->default_json) {
            buffer_printf(out, " | `%s`", field->default_json);
        } else {
            buffer_append_text(out, field->flags & KEY_REQUIRED ? " | required" : " |");
        }
        buffer_printf(out, " | %s", field->meaning);
        write_kinds(table, field, out);
        buffer_append_text(out, " |\n");
    }
}

size_t reference_tables(const Table *tables[MAX_TABLES]) {
    size_t count = 0;
    tables[count++] = &scene_table;
    tables[count++] = &track_table;
    for (size_t i = 0; i < count; i++) {
        for (size_t f = 0; f < tables[i]->field_count; f++) {
            const Table *inner = tables[i]->fields[f].table;
            size_t seen = 0;
            while (seen < count && tables[seen] != inner) {
                seen++;
            }
            if (inner && seen == count && count < MAX_TABLES) {
                tables[count++] = inner;
            }
        }
    }
    return count;
}

void reference_write(Buffer *out) {
    buffer_append_text(out, "# Scene keys\n\n"
                            "Every key that a scene may hold, as printed by `gnomon keys`. "
                            "[Scenes](scenes.md) explains\nunits, colours and lighting. "
                            "A key marked ~ also takes an [animated value](#animated-value).\n");
    const Table *tables[MAX_TABLES];
    const size_t count = reference_tables(tables);
    for (size_t i = 0; i < count; i++) {
        write_table(tables[i], out);
    }
}
