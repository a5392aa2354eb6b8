#include "batch/plan/namesakes.h"

#include "base/buffer.h"
#include "base/files/path.h"
#include "base/hash_map.h"

#include <string.h>

typedef struct {
    // Maps each name in use to the input that was first renamed to it, or to the number of inputs
    // if one had it from the start.
    HashMap owners;
    HashMap shared; // Holds the names that files of several extensions have.
} NameUse;

static bool find_shared_names(const Inputs *inputs, NameUse *use) {
    HashMap first_users = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < inputs->count; i++) {
        const Input *input = &inputs->items[i];
        const Hash name = hash_text(0, input->name);
        size_t first = 0;
        if (input->problem) {
            continue;
        }
        if (!hash_map_find(&first_users, name, &first)) {
            ok = hash_map_add(&first_users, name, i) &&
                 hash_map_add(&use->owners, name, inputs->count);
        } else if (strcmp(path_extension(inputs->items[first].path), path_extension(input->path)) !=
                   0) {
            ok = hash_map_find(&use->shared, name, &first) || hash_map_add(&use->shared, name, i);
        }
    }
    hash_map_free(&first_users);
    return ok;
}

// The extension is repeated while the name is another input's, as "a.obj" is for a.obj.ply. Files
// of one name and extension in different folders get the same name, which is reported as a clash.
static bool rename_input(Inputs *inputs, size_t index, NameUse *use) {
    Input *input = &inputs->items[index];
    const char *extension = path_extension(input->path);
    Buffer name = {0};
    buffer_append_text(&name, input->name);
    size_t owner = inputs->count;
    bool taken = true;
    while (taken && !name.failed &&
           (owner == inputs->count ||
            strcmp(path_name(inputs->items[owner].path), path_name(input->path)) != 0)) {
        buffer_append_text(&name, extension);
        taken = hash_map_find(&use->owners, hash_text(0, buffer_text(&name)), &owner);
    }
    char *text = buffer_take(&name);
    if (!text) {
        return false;
    }
    free(input->name);
    input->name = text;
    return taken || hash_map_add(&use->owners, hash_text(0, text), index);
}

bool namesakes_rename(Inputs *inputs, Strings *renamed, Error *error) {
    NameUse use = {0};
    bool ok = find_shared_names(inputs, &use);
    for (size_t i = 0; ok && i < inputs->count; i++) {
        const Input *input = &inputs->items[i];
        size_t unused = 0;
        if (!input->problem && path_extension(input->path)[0] &&
            hash_map_find(&use.shared, hash_text(0, input->name), &unused)) {
            ok = rename_input(inputs, i, &use) && strings_add(renamed, "%s", input->path);
        }
    }
    hash_map_free(&use.owners);
    hash_map_free(&use.shared);
    return ok || FAIL_MEMORY(error);
}
