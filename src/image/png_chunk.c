#include "image/png_chunk.h"

#include <isa-l/crc.h>
#include <string.h>

enum { SIGNATURE_SIZE = 8, CHUNK_FRAME = 12 }; // the overhead is the length, type and CRC

bool chunks_next(Chunks *chunks) {
    if (chunks->file_size < SIGNATURE_SIZE ||
        memcmp(chunks->file, "\x89PNG\r\n\x1a\n", SIGNATURE_SIZE) != 0) {
        return false;
    }
    const size_t start = chunks->end ? chunks->end : SIGNATURE_SIZE;
    const uint8_t *at = chunks->file + start;
    const size_t left = chunks->file_size - start;
    if (left < CHUNK_FRAME || png_number(at) > left - CHUNK_FRAME) {
        return false;
    }
    chunks->size = png_number(at);
    chunks->type = at + 4;
    chunks->data = at + 8;
    chunks->end = start + CHUNK_FRAME + chunks->size;
    return true;
}

bool chunk_is(const Chunks *chunks, const char *type) {
    return memcmp(chunks->type, type, 4) == 0;
}

bool chunk_crc_matches(const Chunks *chunks) {
    return crc32_gzip_refl(0, chunks->type, 4 + (size_t)chunks->size) ==
           png_number(chunks->data + chunks->size);
}
