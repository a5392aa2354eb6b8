// Running the built program, whose name tests/run puts in $GNOMON.
#pragma once

#include "base/files/json.h"
#include "image/image.h"

typedef struct {
    int status; // the exit code
    const char *out, *err;
    size_t out_size;
} Run;

// Runs a shell command in which `gnomon` is the program. The result lasts until the next call.
Run run(const char *format, ...) PRINTF_LIKE(1);

// The same, and the exit code must be `status`.
Run expect(int status, const char *format, ...) PRINTF_LIKE(2);

// Like expect(0, ...), but every command of a pipeline must succeed (bash's pipefail). Use it when
// gnomon writes into a pipe, because sh reports only the exit code of a pipeline's last command.
Run expect_pipeline(const char *format, ...) PRINTF_LIKE(1);

// These last until two more of their kind have been made.
const Image *load_png(const char *path);
json_object *parse_json(const char *text);
const char *read_text(const char *path);

// A value inside JSON, by a pointer such as "/objects/0/name"; it must be there.
json_object *json_at(json_object *root, const char *pointer);

#define number_at(root, pointer) json_object_get_double(json_at(root, pointer))
#define string_at(root, pointer) json_object_get_string(json_at(root, pointer))
