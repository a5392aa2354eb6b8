#include "scene/describe/json_schema.h"

#include "base/files/json.h"
#include "scene/describe/reference.h"
#include "scene/keys/scene_spec.h"
#include "scene/schema/color_names.h"
#include "scene/schema/value.h"

#include <string.h>

// The JSON in this file has 'single quotes', which `put` turns into double ones.
#define REF(name) "{'$ref':'#/definitions/" name "'}"
#define NULL_TYPE "{'type':'null'}"
#define SRGB "{'type':'string','pattern':'^#([0-9a-fA-F]{3}){1,2}$'}," REF("colour-name")
#define TRIPLE(item) "{'type':'array','minItems':3,'maxItems':3,'items':" item "}"
#define NUMBER "{'type':'number'}"
#define NONNEGATIVE "{'type':'number','minimum':0}"
#define CHOICE "{'type':['string','integer'],'minimum':0}"
#define ANY_SCALAR "{'type':['number','boolean']}," SRGB

// The schema fragment for each custom reader. A reader is identified by one of the keys that use
// it.
static const struct {
    const Table *table;
    const char *key, *schema;
} custom_schemas[] = {
    {&object_table, "scene", CHOICE},
    {&object_table, "omit", "{'anyOf':[" CHOICE ",{'type':'array','items':" CHOICE "}]}"},
    {&object_table, "parts",
     "{'type':'object','additionalProperties':{'anyOf':[" REF("material") "," NULL_TYPE "]}}"},
    {&object_table, "adjust",
     "{'type':'object','additionalProperties':{'anyOf':[" REF("partial-material") "," NULL_TYPE
                                                                                  "]}}"},
    {&scene_table, "values",
     "{'type':'object','propertyNames':{'not':{'const':'time'}},'additionalProperties':"
     "{'anyOf':[" ANY_SCALAR "," TRIPLE(NUMBER) "," REF("animated-value") "]}}"},
    {&track_table, "keys",
     "{'type':'array','minItems':1,"
     "'items':{'type':'array','minItems':2,'maxItems':2,'items':[" NUMBER ",{}]}}"},
    {&track_table, "scale", "{'anyOf':[" ANY_SCALAR ",{'type':'array','items':" NUMBER "}]}"},
};

static void put(Buffer *out, const char *json) {
    for (; *json; json++) {
        buffer_append(out, *json == '\'' ? "\"" : json, 1);
    }
}

// Writes a comma, unless this is the first item or member.
static void put_separator(Buffer *out) {
    if (out->size > 0 && !strchr("[{", out->data[out->size - 1])) {
        put(out, ",");
    }
}

static void put_key(Buffer *out, const char *key) {
    put_separator(out);
    json_write_string(out, key);
    put(out, ":");
}

static void write_reference(const Table *table, Buffer *out) {
    put(out, "{'$ref':'#/definitions/");
    reference_write_anchor(table, out);
    put(out, "'}");
}

static void write_number(const Field *field, Buffer *out) {
    put(out, field->type == FIELD_INTEGER ? "{'type':'integer'" : "{'type':'number'");
    if (field->min < field->max) {
        buffer_printf(out, ",\"minimum\":%.15g", field->min);
        if (field->max < NUMBER_LIMIT) {
            buffer_printf(out, ",\"maximum\":%.15g", field->max);
        }
    }
    put(out, field->flags & KEY_POSITIVE ? ",'exclusiveMinimum':0}" : "}");
}

static void write_numbers(const Field *field, Buffer *out) {
    const int width = field_width(field);
    const bool has_alternatives = field->choices || (width > 1 && field->flags & KEY_BROADCAST);
    put(out, has_alternatives ? "{'anyOf':[" : "");
    if (width == 1 || field->flags & KEY_BROADCAST) {
        write_number(field, out);
        put(out, width > 1 ? "," : "");
    }
    if (width > 1) {
        buffer_printf(out, "{\"type\":\"array\",\"minItems\":%d,\"maxItems\":%d,\"items\":", width,
                      width);
        write_number(field, out);
        put(out, field->flags & KEY_NONZERO ? ",'contains':{'not':{'const':0}}}" : "}");
    }
    if (field->choices) {
        buffer_printf(out, ",{\"const\":\"%s\"}", field->choices[0]);
    }
    put(out, has_alternatives ? "]}" : "");
}

static void write_custom(const Field *field, Buffer *out) {
    for (size_t i = 0; i < COUNT_OF(custom_schemas); i++) {
        const Field *known = table_find(custom_schemas[i].table, custom_schemas[i].key, ~0U);
        if (known && known->read == field->read) {
            put(out, custom_schemas[i].schema);
            return;
        }
    }
    put(out, "{'$comment':'" SCHEMA_UNCHECKED "'}");
}

// Writes the schema for a single value of the field's type, excluding lists, animation and null.
static void write_single(const Field *field, Buffer *out) {
    switch (field->type) {
    case FIELD_BOOL:
        put(out, "{'type':'boolean'}");
        break;
    case FIELD_INTEGER:
    case FIELD_NUMBER:
        write_numbers(field, out);
        break;
    case FIELD_COLOR:
        put(out, REF("colour"));
        break;
    case FIELD_BACKGROUND:
        put(out, "{'anyOf':[" REF("colour") ",{'const':'transparent'}]}");
        break;
    case FIELD_ENUM:
        put(out, "{'enum':[");
        for (const char *const *choice = field->choices; *choice; choice++) {
            put_separator(out);
            json_write_string(out, *choice);
        }
        put(out, "]}");
        break;
    case FIELD_TEXT:
    case FIELD_FILE:
        put(out, field->flags & KEY_MAY_BE_EMPTY ? "{'type':'string'}"
                                                 : "{'type':'string','minLength':1}");
        break;
    case FIELD_RECORD:
    case FIELD_OPTIONAL:
        write_reference(field->table, out);
        break;
    case FIELD_LIST:
    case FIELD_NAMED:
        put(out, field->type == FIELD_LIST ? "{'type':'array','items':"
                                           : "{'type':'object','additionalProperties':");
        write_reference(field->table, out);
        put(out, "}");
        break;
    case FIELD_CUSTOM:
        write_custom(field, out);
        break;
    }
}

// Writes the "anyOf" alternatives for the forms of the field's value that are not animated.
static void write_static_forms(const Field *field, Buffer *out) {
    if (!(field->flags & KEY_ARRAY) || field->type == FIELD_TEXT || field->type == FIELD_FILE) {
        put_separator(out);
        write_single(field, out);
    }
    if (field->flags & KEY_ARRAY) {
        put_separator(out);
        put(out, "{'type':'array','items':");
        write_single(field, out);
        put(out, "}");
    }
}

static void write_field(const Field *field, Buffer *out) {
    put(out, "{'description':");
    json_write_string(out, field->meaning);
    if (field->default_json) {
        buffer_printf(out, ",\"default\":%s", field->default_json);
    }
    put(out, ",'anyOf':[");
    write_static_forms(field, out);
    if (field->flags & KEY_ANIMATED) {
        put(out, ",{'allOf':[" REF("animated-value") "],");
        put(out, "'properties':{'keys':{'items':{'items':[{},");
        write_single(field, out);
        put(out, "]}}}}");
    }
    put(out, "," NULL_TYPE "]}");
}

// Writes a schema that requires the key to be present and not null, since null counts as absent.
static void write_given(const Field *field, Buffer *out) {
    put_separator(out);
    buffer_printf(out, "{\"required\":[\"%s\"],\"properties\":{\"%s\":", field->name, field->name);
    put(out, "{'not':" NULL_TYPE "}}}");
}

// Whether the table has another field of the same name, for a different kind of record.
static bool has_duplicate_name(const Table *table, const Field *field) {
    for (size_t i = 0; i < table->field_count; i++) {
        if (&table->fields[i] != field && strcmp(table->fields[i].name, field->name) == 0) {
            return true;
        }
    }
    return false;
}

static void write_required(const Table *table, unsigned kinds, Buffer *out) {
    for (const Field *field = table->fields; field < table->fields + table->field_count; field++) {
        // With "extends", a required key may be inherited, so the schema cannot require it.
        if (field->flags & KEY_REQUIRED && !table->library &&
            (kinds ? field->kinds & kinds : !field->kinds)) {
            write_given(field, out);
        }
    }
}

// Completes a rule whose "if" has been written, with the constraints on a record of these kinds.
static void write_then(const Table *table, unsigned kinds, Buffer *out) {
    put(out, ",'then':{'properties':{");
    for (const Field *field = table->fields; field < table->fields + table->field_count; field++) {
        if (table_find(table, field->name, kinds) != field) {
            continue;
        }
        if (!field_applies(field, kinds)) {
            put_key(out, field->name);
            put(out, NULL_TYPE);
        } else if (has_duplicate_name(table, field)) {
            put_key(out, field->name);
            write_field(field, out);
        }
    }
    put(out, "},'allOf':[{}");
    write_required(table, kinds, out);
    put(out, "]}}");
}

// Writes an if/then rule for each kind of record. A kind is the index of a selecting key's enum
// value. If that key is absent, the kind comes from its default, or from another selecting key that
// is present, or else it is one of the remaining kinds.
static void write_kinds(const Table *table, Buffer *out) {
    const Field *const end = table->fields + table->field_count;
    unsigned remaining = ~0U;
    unsigned default_kind = 0;
    for (const Field *field = table->fields; field < end; field++) {
        if (!(field->flags & KEY_SELECTS)) {
            continue;
        }
        for (unsigned kind = 0; field->choices && field->choices[kind]; kind++) {
            const char *choice = field->choices[kind];
            put_separator(out);
            buffer_printf(out,
                          "{\"if\":{\"required\":[\"%s\"],"
                          "\"properties\":{\"%s\":{\"const\":\"%s\"}}}",
                          field->name, field->name, choice);
            write_then(table, KIND(kind), out);
            remaining &= ~KIND(kind);
            if (field->default_json && strlen(field->default_json) == strlen(choice) + 2 &&
                strncmp(field->default_json + 1, choice, strlen(choice)) == 0) {
                default_kind = KIND(kind);
            }
        }
        if (field->kinds) {
            put(out, ",{'if':{'allOf':[");
            write_given(field, out);
            put(out, "]}");
            write_then(table, field->kinds, out);
            remaining &= ~field->kinds;
        }
    }
    put(out, ",{'if':{'properties':{");
    for (const Field *field = table->fields; field < end; field++) {
        if (field->flags & KEY_SELECTS) {
            put_key(out, field->name);
            put(out, NULL_TYPE);
        }
    }
    put(out, "}}");
    write_then(table, default_kind ? default_kind : remaining, out);
}

static void write_exclusions(const Table *table, Buffer *out) {
    for (const Field *field = table->fields; field < table->fields + table->field_count; field++) {
        for (const Field *other = table->fields; other < field; other++) {
            if (other->exclusive_groups & field->exclusive_groups &&
                strcmp(other->name, field->name) != 0) {
                put(out, ",{'not':{'allOf':[");
                write_given(other, out);
                write_given(field, out);
                put(out, "]}}");
            }
        }
    }
}

// Writes the members of a record's schema, without the enclosing braces.
static void write_record(const Table *table, Buffer *out) {
    put(out, "'type':'object','additionalProperties':false,'properties':{");
    for (const Field *field = table->fields; field < table->fields + table->field_count; field++) {
        if (table_find(table, field->name, ~0U) != field) {
            continue;
        }
        put_key(out, field->name);
        if (has_duplicate_name(table, field)) {
            put(out, "{}"); // the rule for each kind gives the key's schema
        } else {
            write_field(field, out);
        }
    }
    put(out, "},'allOf':[{}"); // "allOf" must not be empty
    write_required(table, 0, out);
    write_exclusions(table, out);
    if (table->kind) {
        write_kinds(table, out);
    }
    put(out, "]");
}

static void write_definition(const Table *table, bool removable, Buffer *out) {
    put(out, ",'");
    reference_write_anchor(table, out);
    put(out, table->shorthand ? "':{'anyOf':[{" : "':{");
    write_record(table, out);
    put(out, "}");
    if (table->shorthand) {
        write_static_forms(table_find(table, table->shorthand, ~0U), out);
        put(out, removable ? ",{'const':false}]}" : "]}");
    }
}

// Returns the table as Reader.partial reads it, with no defaults and no required keys. Its inner
// records are of the table `inner`.
static Table partial_table(const Table *table, const char *name, const Table *inner,
                           Field *fields) {
    for (size_t i = 0; i < table->field_count; i++) {
        fields[i] = table->fields[i];
        fields[i].default_json = NULL;
        fields[i].flags &= ~(unsigned)KEY_REQUIRED;
        fields[i].table = fields[i].table ? inner : NULL;
    }
    Table partial = *table;
    partial.name = name;
    partial.fields = fields;
    return partial;
}

static void write_partial_definitions(Buffer *out) {
    Field fields[2][64];
    const Table *map_table = table_find(&material_table, "texture", ~0U)->table;
    const Table map = partial_table(map_table, "partial map", NULL, fields[0]);
    const Table material = partial_table(&material_table, "partial material", &map, fields[1]);
    write_definition(&map, true, out);
    write_definition(&material, false, out);
}

void schema_write(Buffer *out) {
    put(out, "{'$schema':'http://json-schema.org/draft-07/schema#','title':'gnomon scene',");
    write_record(&scene_table, out);
    put(out,
        ",'definitions':{'colour':{'anyOf':[" SRGB "," NONNEGATIVE "," TRIPLE(NONNEGATIVE) "]}");
    put(out, ",'colour-name':{'enum':[");
    for (size_t i = 0; i < named_color_count; i++) {
        put_separator(out);
        json_write_string(out, named_colors[i].name);
    }
    put(out, "]}");
    const Table *tables[MAX_TABLES];
    const size_t count = reference_tables(tables);
    for (size_t i = 1; i < count; i++) {
        write_definition(tables[i], false, out);
    }
    write_partial_definitions(out);
    put(out, "}}");
}
