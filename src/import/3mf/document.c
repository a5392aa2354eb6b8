#include "import/3mf/document.h"

#include <stdarg.h>
#include <stdio.h>

static Hash key_of(size_t member, uint32_t id) {
    const uint64_t pair[] = {member, id};
    return HASH_VALUE(0, pair);
}

static bool add_id(Document *document, HashMap *ids, size_t member, uint32_t id, size_t index) {
    size_t earlier;
    if (hash_map_find(ids, key_of(member, id), &earlier)) {
        document_note(document, NOTE_DUPLICATE, "id %u is defined twice; using the first", id);
        return true;
    }
    return hash_map_add(ids, key_of(member, id), index);
}

bool document_add_object(Document *document, const Object *object, Error *error) {
    return (ARRAY_PUSH(&document->objects, *object) &&
            add_id(document, &document->object_ids, object->member, object->id,
                   document->objects.count - 1)) ||
           FAIL_MEMORY(error);
}

bool document_add_resource(Document *document, const Resource *resource, Error *error) {
    return (ARRAY_PUSH(&document->resources, *resource) &&
            add_id(document, &document->resource_ids, resource->member, resource->id,
                   document->resources.count - 1)) ||
           FAIL_MEMORY(error);
}

Object *document_object(const Document *document, size_t member, uint32_t id) {
    size_t index;
    return hash_map_find(&document->object_ids, key_of(member, id), &index)
               ? &document->objects.items[index]
               : NULL;
}

const Resource *document_resource(const Document *document, size_t member, uint32_t id) {
    size_t index;
    return id != NO_INDEX && hash_map_find(&document->resource_ids, key_of(member, id), &index)
               ? &document->resources.items[index]
               : NULL;
}

void document_clean_text(char *text) {
    for (; *text; text++) {
        if ((unsigned char)*text < ' ') {
            *text = ' ';
        }
    }
}

void document_note(Document *document, Note note, const char *format, ...) {
    char *text = document->notes[note];
    if (!*text) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text, sizeof document->notes[note], format, arguments);
        va_end(arguments);
        document_clean_text(text);
    }
}

void document_destroy(Document *document) {
    for (size_t i = 0; i < document->objects.count; i++) {
        free(document->objects.items[i].vertices.items);
        free(document->objects.items[i].triangles.items);
        free(document->objects.items[i].components.items);
    }
    for (size_t i = 0; i < document->resources.count; i++) {
        free(document->resources.items[i].properties.items);
        free(document->resources.items[i].indices.items);
    }
    free(document->objects.items);
    free(document->resources.items);
    free(document->build.components.items);
    hash_map_free(&document->object_ids);
    hash_map_free(&document->resource_ids);
    arena_free(&document->names);
    package_close(&document->package);
    *document = (Document){0};
}
