#include "import/stl/stl.h"

#include "import/stl/stl_read.h"

enum { SNIFF_SIZE = 4096 };

// The first word proves nothing, because many binary files also start with "solid".
static bool is_binary(Stream *stream) {
    const size_t size = stream_remaining(stream);
    const size_t head = size < SNIFF_SIZE ? size : SNIFF_SIZE;
    if (!stream_need(stream, head)) {
        return false;
    }
    if (size >= STL_HEADER_SIZE &&
        size - STL_HEADER_SIZE == (size_t)stl_declared_count(stream->at) * STL_FACET_SIZE) {
        return true;
    }
    // Some text files pad their first or last line with NULs.
    size_t vertices = 0;
    bool has_control_bytes = false;
    for (size_t i = 0; i < head; i++) {
        has_control_bytes |= (unsigned char)stream->at[i] < '\t';
        vertices += head - i >= 6 && word_is((Word){stream->at + i, 6}, "vertex");
    }
    return has_control_bytes && vertices < 3;
}

bool stl_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error) {
    (void)textures;
    Stream stream;
    const bool ok = stream_open(&stream, path, warnings, error) &&
                    (is_binary(&stream) ? stl_read_binary : stl_read_text)(model, &stream);
    return stream_close(&stream, ok);
}
