#include "image/ktx2/supercompression.h"

#include "base/array.h"
#include "base/dynamic_library.h"

#include <isa-l/igzip_lib.h>
#include <zstd.h>
#include <zstd_errors.h>

#define FUNCTIONS(X) X(ZSTD_decompress) X(ZSTD_getErrorCode) X(ZSTD_getErrorName)

#define POINTER(name) __typeof__(name) *(name);
static struct { FUNCTIONS(POINTER) } libzstd;

#define SYMBOL(name) {#name, &libzstd.name},
static const LibrarySymbol SYMBOLS[] = {FUNCTIONS(SYMBOL)};
static DynamicLibrary library = {"libzstd.so.1", "libzstd1", SYMBOLS, COUNT_OF(SYMBOLS)};

static bool inflate_zstandard(Span in, uint8_t *out, size_t size, Error *error) {
    if (!dynamic_library_load(&library, error)) {
        return false;
    }
    const size_t result = libzstd.ZSTD_decompress(out, size, in.bytes, in.size);
    const ZSTD_ErrorCode code = libzstd.ZSTD_getErrorCode(result);
    if (code == ZSTD_error_memory_allocation) {
        return FAIL_MEMORY(error);
    }
    return result == size ||
           FAIL(error, STATUS_INPUT, "broken KTX2: the Zstandard data of level 0 is invalid (%s)",
                code == ZSTD_error_no_error ? "too short" : libzstd.ZSTD_getErrorName(result));
}

static bool inflate_zlib(Span in, uint8_t *out, size_t size, Error *error) {
    struct inflate_state state;
    isal_inflate_init(&state);
    state.next_in = (uint8_t *)in.bytes;
    state.avail_in = (uint32_t)in.size;
    state.next_out = out;
    state.avail_out = (uint32_t)size;
    state.crc_flag = ISAL_ZLIB;
    return (isal_inflate(&state) == ISAL_DECOMP_OK && state.block_state == ISAL_BLOCK_FINISH &&
            state.total_out == size) ||
           FAIL(error, STATUS_INPUT, "broken KTX2: the zlib data of level 0 is invalid");
}

bool ktx2_inflate(const Ktx2File *file, uint8_t *out, size_t size, Error *error) {
    return (file->scheme == KTX2_ZLIB ? inflate_zlib : inflate_zstandard)(file->level, out, size,
                                                                          error);
}
