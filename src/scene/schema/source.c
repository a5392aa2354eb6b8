#include "scene/schema/source.h"

void source_blame(const Source *source, const char *path, Error *error) {
    for (size_t i = source->set_texts.count; i-- > 0;) {
        if (json_path_within(path, source->set_paths.items[i])) {
            error_prefix(error, "%s: %s (from --set %.200s)", source->name, path,
                         source->set_texts.items[i]);
            return;
        }
    }
    if (path[0]) {
        error_prefix(error, "%s", path);
    }
    const TextLocation place = json_locate(buffer_text(&source->text), path);
    if (place.line) {
        error_prefix(error, "%s:%zu:%zu", source->name, place.line, place.column);
    } else {
        error_prefix(error, "%s", source->name);
    }
}

void source_destroy(Source *source) {
    json_object_put(source->document);
    buffer_free(&source->text);
    strings_free(&source->set_paths);
    strings_free(&source->set_texts);
}
