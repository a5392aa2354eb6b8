#include "import/assimp/rig/fbx_patch.h"

#include <string.h>

static const char ASCII_VALUES[] = " 0, \"x\", \"x\"";
static const char BINARY_VALUES[] = "L\0\0\0\0\0\0\0\0S\1\0\0\0xS\1\0\0\0x";
enum { ADDED_BYTES = sizeof BINARY_VALUES - 1 };

// A binary element's name follows three words and the name's length. The words are the offset of
// the element's end, the number of its values, and their size.
static void add_to_word(Buffer *copy, size_t name_offset, size_t word_size, size_t index,
                        size_t amount) {
    char *at = copy->data + name_offset - 1 - (3 - index) * word_size;
    uint64_t word = 0;
    memcpy(&word, at, word_size);
    word += amount;
    memcpy(at, &word, word_size);
}

// Moves the ends of a list of elements, and of their descendants, which all follow the new values.
static void move_ends(Buffer *copy, const FbxElement *element, size_t word_size) {
    for (; element; element = element->next) {
        add_to_word(copy, element->name_offset + ADDED_BYTES, word_size, 0, ADDED_BYTES);
        move_ends(copy, element->child, word_size);
    }
}

bool fbx_patch_objects(const Buffer *file, const FbxElement *root, Buffer *copy) {
    const FbxElement *objects = fbx_child(root, "Objects");
    if (!objects || objects->value_count > 0) {
        return false;
    }
    const bool binary = fbx_is_binary(file);
    const size_t split = objects->name_offset + strlen(binary ? "Objects" : "Objects:");
    buffer_append(copy, file->data, split);
    buffer_append(copy, binary ? BINARY_VALUES : ASCII_VALUES,
                  binary ? ADDED_BYTES : strlen(ASCII_VALUES));
    buffer_append(copy, file->data + split, file->size - split);
    if (binary && !copy->failed) {
        const size_t word_size = fbx_version(file) >= 7500 ? 8 : 4;
        add_to_word(copy, objects->name_offset, word_size, 0, ADDED_BYTES);
        add_to_word(copy, objects->name_offset, word_size, 1, 3);
        add_to_word(copy, objects->name_offset, word_size, 2, ADDED_BYTES);
        move_ends(copy, objects->child, word_size);
        move_ends(copy, objects->next, word_size);
    }
    return !copy->failed;
}
