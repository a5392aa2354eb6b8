#include "base/files/zip.h"

#include "base/array.h"
#include "base/dynamic_library.h"
#include "base/files/path.h"

#include <string.h>
#include <zip.h>

enum { PIECE_SIZE = 1 << 18 };

#define FUNCTIONS(X)                                                                               \
    X(zip_source_buffer_create)                                                                    \
    X(zip_source_free)                                                                             \
    X(zip_open_from_source)                                                                        \
    X(zip_discard)                                                                                 \
    X(zip_get_num_entries)                                                                         \
    X(zip_get_name)                                                                                \
    X(zip_fopen_index)                                                                             \
    X(zip_fread)                                                                                   \
    X(zip_fclose)                                                                                  \
    X(zip_strerror)                                                                                \
    X(zip_file_strerror)                                                                           \
    X(zip_error_init)                                                                              \
    X(zip_error_strerror)                                                                          \
    X(zip_error_fini)

#define POINTER(name) __typeof__(name) *(name);
static struct { FUNCTIONS(POINTER) } libzip;

#define SYMBOL(name) {#name, &libzip.name},
static const LibrarySymbol SYMBOLS[] = {FUNCTIONS(SYMBOL)};
static DynamicLibrary library = {"libzip.so.4", "libzip4", SYMBOLS, COUNT_OF(SYMBOLS)};

struct ZipArchive {
    zip_t *handle;
    size_t allowance; // The bytes that may still be unpacked.
    char piece[PIECE_SIZE];
};

bool zip_is_archive(const Buffer *contents) {
    return contents->size >= 4 && memcmp(contents->data, "PK", 2) == 0 &&
           (unsigned char)contents->data[2] < '\t';
}

ZipArchive *zip_archive_open(const Buffer *contents, Error *error) {
    if (!dynamic_library_load(&library, error)) {
        return NULL;
    }
    ZipArchive *archive = malloc(sizeof *archive);
    if (!archive) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    archive->allowance = ((size_t)ZIP_FREE_MIB << 20) + contents->size * ZIP_MAX_RATIO;
    zip_error_t cause;
    libzip.zip_error_init(&cause);
    zip_source_t *source =
        libzip.zip_source_buffer_create(contents->data, contents->size, 0, &cause);
    archive->handle = source ? libzip.zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    if (!archive->handle) {
        error_set(error, STATUS_INPUT, "the ZIP archive is broken or cut short (%s)",
                  libzip.zip_error_strerror(&cause));
        libzip.zip_source_free(source);
        free(archive);
        archive = NULL;
    }
    libzip.zip_error_fini(&cause);
    return archive;
}

void zip_archive_close(ZipArchive *archive) {
    if (archive) {
        libzip.zip_discard(archive->handle);
        free(archive);
    }
}

size_t zip_member_count(const ZipArchive *archive) {
    return (size_t)libzip.zip_get_num_entries(archive->handle, 0);
}

const char *zip_member_name(const ZipArchive *archive, size_t member) {
    const char *name = libzip.zip_get_name(archive->handle, member, ZIP_FL_ENC_GUESS);
    return name ? name : "";
}

bool zip_member_stream(ZipArchive *archive, size_t member, ZipSink *sink, void *context,
                       Error *error) {
    zip_file_t *file = libzip.zip_fopen_index(archive->handle, member, 0);
    if (!file) {
        return FAIL(error, STATUS_INPUT, "cannot unpack: %s", libzip.zip_strerror(archive->handle));
    }
    bool ok = true;
    for (zip_int64_t size; ok && (size = libzip.zip_fread(file, archive->piece, PIECE_SIZE));) {
        if (size < 0) {
            ok = FAIL(error, STATUS_INPUT, "cannot unpack: %s", libzip.zip_file_strerror(file));
        } else if ((size_t)size > archive->allowance) {
            ok = FAIL(error, STATUS_INPUT,
                      "the archive unpacks to over the limit of %d MiB plus %d times its size",
                      ZIP_FREE_MIB, ZIP_MAX_RATIO);
        } else {
            archive->allowance -= (size_t)size;
            ok = sink(context, archive->piece, (size_t)size, error);
        }
    }
    libzip.zip_fclose(file);
    return ok;
}

static bool append(void *context, const char *bytes, size_t size, Error *error) {
    Buffer *contents = context;
    buffer_append(contents, bytes, size);
    return !contents->failed || FAIL_MEMORY(error);
}

bool zip_member_read(ZipArchive *archive, size_t member, Buffer *contents, Error *error) {
    if (!zip_member_stream(archive, member, append, contents, error)) {
        buffer_free(contents);
        return false;
    }
    return true;
}

static bool choose_member(const ZipArchive *archive, const char *path, size_t *chosen,
                          Error *error) {
    int best = 0;
    size_t files = 0;
    for (size_t i = 0; i < zip_member_count(archive); i++) {
        const char *name = path_name(zip_member_name(archive, i));
        // Folders have no file name, and macOS adds a hidden companion to each file that it zips.
        if (name[0] == '\0' || name[0] == '.') {
            continue;
        }
        files++;
        const int rank = 1 + path_has_extension(name, path_extension(path)) +
                         (strcasecmp(name, path_name(path)) == 0);
        if (rank > best) {
            best = rank;
            *chosen = i;
        }
    }
    return best > 1 || files == 1 ||
           FAIL(error, STATUS_INPUT, "the ZIP archive holds no %s file", path_extension(path));
}

bool zip_unwrap(Buffer *contents, const char *path, Error *error) {
    if (!zip_is_archive(contents)) {
        return true;
    }
    ZipArchive *archive = zip_archive_open(contents, error);
    Buffer unpacked = {0};
    size_t member = 0;
    const bool ok = archive && choose_member(archive, path, &member, error) &&
                    zip_member_read(archive, member, &unpacked, error);
    zip_archive_close(archive);
    if (ok) {
        buffer_free(contents);
        *contents = unpacked;
    }
    return ok;
}
