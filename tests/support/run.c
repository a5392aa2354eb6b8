#include "support/run.h"

#include "base/files/file.h"
#include "support/check.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static Run run_formatted(const char *format, va_list arguments) {
    static Buffer out;
    static Buffer err;
    char command[8192];
    assert_in_range(vsnprintf(command, sizeof command, format, arguments), 0, sizeof command - 1);
    REQUIRE(getenv("GNOMON"), "GNOMON must name the program; run the tests with `make test`");
    Buffer script = {0};
    buffer_printf(&script, "PATH=${GNOMON%%/*}:$PATH; { %s\n} >.out 2>.err", command);
    const int status = system(buffer_text(&script));
    buffer_free(&script);
    buffer_free(&out);
    buffer_free(&err);
    Error error;
    assert_ok(file_read(".out", &out, &error) && file_read(".err", &err, &error), error);
    unlink(".out");
    unlink(".err");
    return (Run){WIFEXITED(status) ? WEXITSTATUS(status) : -1, out.data, err.data, out.size};
}

Run run(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Run result = run_formatted(format, arguments);
    va_end(arguments);
    return result;
}

Run expect(int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Run result = run_formatted(format, arguments);
    va_end(arguments);
    REQUIRE(result.status == status, "`%s` exits %d, not %d:\n%.400s\n%s", format, result.status,
            status, result.out, result.err);
    return result;
}

const Image *load_png(const char *path) {
    static Image images[3];
    static size_t made;
    Image *image = &images[made++ % 3];
    image_destroy(image);
    Error error;
    assert_ok(image_load(image, path, &error), error);
    return image;
}

json_object *parse_json(const char *text) {
    static json_object *roots[3];
    static size_t made;
    json_object **root = &roots[made++ % 3];
    json_object_put(*root);
    json_tokener *tokener = json_tokener_new();
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
    *root = json_tokener_parse_ex(tokener, text, -1);
    json_tokener_free(tokener);
    REQUIRE(*root, "not strict JSON: %s", text);
    return *root;
}

const char *read_text(const char *path) {
    static Buffer texts[3];
    static size_t made;
    Buffer *text = &texts[made++ % 3];
    buffer_free(text);
    Error error;
    assert_ok(file_read(path, text, &error), error);
    return text->data;
}

json_object *json_at(json_object *root, const char *pointer) {
    json_object *found = NULL;
    REQUIRE(json_pointer_get(root, pointer, &found) == 0, "%s is not in %s", pointer,
            json_object_to_json_string(root));
    return found;
}
