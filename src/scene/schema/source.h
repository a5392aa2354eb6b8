// Where a scene's values came from, so that an error can point at one.
#pragma once

#include "base/files/json.h"
#include "base/strings.h"

typedef struct {
    const char *name;   // The file, as the user would call it.
    const char *anchor; // File names in the scene are relative to this file.
    Buffer text;        // Empty for a scene that was made up round a bare model.
    Strings set_paths;  // The path that each --set wrote to.
    Strings set_texts;  // The KEY=VALUE of each.
    // The JSON with all overrides applied. Only scenes that have been changed after loading keep
    // it.
    json_object *document;
} Source;

// Puts "file:line:column: path: " before the error's message.
void source_blame(const Source *source, const char *path, Error *error);

#define FAIL_AT(source, path, error, ...)                                                          \
    (error_set(error, STATUS_INPUT, __VA_ARGS__), source_blame(source, path, error), false)

void source_destroy(Source *source);
