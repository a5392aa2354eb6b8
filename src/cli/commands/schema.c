#include "base/files/json.h"
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "scene/describe/json_schema.h"

static bool indent(const char *json, Buffer *out, Error *error) {
    json_object *root = NULL;
    if (!json_parse(json, "the schema", &root, error)) {
        return false;
    }
    const char *text = json_object_to_json_string_ext(
        root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE);
    const bool ok = text || FAIL_MEMORY(error);
    if (ok) {
        buffer_printf(out, "%s\n", text);
    }
    json_object_put(root);
    return ok;
}

Status command_schema(const Arguments *arguments) {
    (void)arguments;
    Buffer line = {0};
    Buffer text = {0};
    Error error;
    schema_write(&line);
    const bool ok = line.failed ? FAIL_MEMORY(&error) : indent(buffer_text(&line), &text, &error);
    buffer_free(&line);
    return ok ? console_print(&text) : console_fail(&error);
}
