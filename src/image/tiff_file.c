#include "image/tiff_file.h"

#include "base/array.h"
#include "base/dynamic_library.h"

#include <string.h>

Libtiff libtiff;

static bool load_library(Error *error) {
#define SYMBOL(name) {#name, &libtiff.name},
    static const LibrarySymbol SYMBOLS[] = {LIBTIFF_FUNCTIONS(SYMBOL)};
#undef SYMBOL
    static DynamicLibrary library = {"libtiff.so.6", "libtiff6", SYMBOLS, COUNT_OF(SYMBOLS)};
    return dynamic_library_load(&library, error);
}

// A handler returns 1 to keep the message from the process's own handlers, which print it.
__attribute__((format(printf, 4, 0))) static int
keep_error(TIFF *handle, void *user, const char *module, const char *format, va_list arguments) {
    (void)handle, (void)module;
    TiffFile *file = user;
    vsnprintf(file->cause, sizeof file->cause, format, arguments);
    for (char *at = file->cause; *at; at++) {
        if ((unsigned char)*at < ' ') {
            *at = ' ';
        }
    }
    return 1;
}

// Warnings are about tags that do not affect the pixels, such as those of GeoTIFF.
static int ignore_warning(TIFF *handle, void *user, const char *module, const char *format,
                          va_list arguments) {
    (void)handle, (void)user, (void)module, (void)format, (void)arguments;
    return 1;
}

static tmsize_t stream_read(thandle_t user, void *bytes, tmsize_t size) {
    return (tmsize_t)fread(bytes, 1, (size_t)size, ((TiffFile *)user)->stream);
}

static tmsize_t stream_write(thandle_t user, void *bytes, tmsize_t size) {
    (void)user, (void)bytes, (void)size;
    return -1;
}

static toff_t stream_seek(thandle_t user, toff_t offset, int whence) {
    const TiffFile *file = user;
    return offset <= file->size && fseeko(file->stream, (off_t)offset, whence) == 0
               ? (toff_t)ftello(file->stream)
               : (toff_t)-1;
}

static int stream_close(thandle_t user) {
    (void)user;
    return 0;
}

static toff_t stream_size(thandle_t user) {
    return ((TiffFile *)user)->size;
}

bool tiff_open(TiffFile *file, FILE *stream, Error *error) {
    *file = (TiffFile){.stream = stream};
    if (!load_library(error)) {
        return false;
    }
    file->size = fseeko(stream, 0, SEEK_END) == 0 ? (toff_t)ftello(stream) : 0;
    TIFFOpenOptions *options = libtiff.TIFFOpenOptionsAlloc();
    if (!options) {
        return FAIL_MEMORY(error);
    }
    libtiff.TIFFOpenOptionsSetMaxSingleMemAlloc(options, TIFF_MAX_BLOCK);
    libtiff.TIFFOpenOptionsSetErrorHandlerExtR(options, keep_error, file);
    libtiff.TIFFOpenOptionsSetWarningHandlerExtR(options, ignore_warning, NULL);
    if (fseeko(stream, 0, SEEK_SET) == 0) {
        file->handle =
            libtiff.TIFFClientOpenExt("TIFF", "rm", file, stream_read, stream_write, stream_seek,
                                      stream_close, stream_size, NULL, NULL, options);
    }
    libtiff.TIFFOpenOptionsFree(options);
    return file->handle || tiff_fail(file, error);
}

void tiff_close(TiffFile *file) {
    if (file->handle) {
        libtiff.TIFFClose(file->handle);
    }
    file->handle = NULL;
}

bool tiff_fail(const TiffFile *file, Error *error) {
    // Some of libtiff's messages start with the name that the file was opened under.
    const char *cause = file->cause + (strncmp(file->cause, "TIFF: ", 6) == 0 ? 6 : 0);
    return FAIL(error, STATUS_INPUT, "broken TIFF: %s",
                *cause ? cause : "the data is invalid or cut short");
}
