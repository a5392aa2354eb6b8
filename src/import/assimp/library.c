#include "import/assimp/library.h"

#include "base/files/confine.h"
#include "base/files/file.h"
#include "base/files/path.h"

#include <assimp/cfileio.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

Assimp assimp;

// The I/O callbacks given to assimp. They keep the model's file in memory, because assimp opens it
// several times.
typedef struct {
    struct aiFileIO io; // must be first, so that its address can be cast to a FileSystem pointer
    const char *path;
    const Buffer *contents;
    Error access_error; // the last access that --confine denied; STATUS_OK if there was none
} FileSystem;

typedef struct {
    struct aiFile file; // must be first, so that its address can be cast to a Stream pointer
    const Buffer *contents;
    Buffer owned_contents; // holds the contents, unless this is the model's own file
    size_t position;
} Stream;

static size_t stream_read(struct aiFile *file, char *destination, size_t size, size_t count) {
    Stream *stream = (Stream *)file;
    const size_t remaining = stream->contents->size - stream->position;
    // As with fread, a partial item is copied but not counted.
    const size_t bytes = size == 0 || count <= remaining / size ? size * count : remaining;
    memcpy(destination, buffer_text(stream->contents) + stream->position, bytes);
    stream->position += bytes;
    return size ? bytes / size : 0;
}

static size_t stream_write(struct aiFile *file, const char *bytes, size_t size, size_t count) {
    (void)file, (void)bytes, (void)size, (void)count;
    return 0;
}

static void stream_flush(struct aiFile *file) {
    (void)file;
}

static size_t stream_tell(struct aiFile *file) {
    return ((Stream *)file)->position;
}

static size_t stream_size(struct aiFile *file) {
    return ((Stream *)file)->contents->size;
}

// A backward seek arrives as a huge unsigned offset, and the sum wraps round to the right position.
static enum aiReturn stream_seek(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    Stream *stream = (Stream *)file;
    const size_t size = stream->contents->size;
    const size_t position = offset + (origin == aiOrigin_SET   ? 0
                                      : origin == aiOrigin_CUR ? stream->position
                                                               : size);
    if (position > size) {
        return aiReturn_FAILURE;
    }
    stream->position = position;
    return aiReturn_SUCCESS;
}

static struct aiFile *stream_open(struct aiFileIO *io, const char *path, const char *mode) {
    FileSystem *files = (FileSystem *)io;
    Stream *stream = strpbrk(mode, "wa+") ? NULL : malloc(sizeof *stream);
    if (!stream) {
        return NULL;
    }
    const bool is_model = strcmp(path, files->path) == 0;
    *stream = (Stream){
        .file = {stream_read, stream_write, stream_tell, stream_size, stream_seek, stream_flush},
        .contents = is_model ? files->contents : &stream->owned_contents};
    Error cause; // usually discarded: assimp reports the files that it needs but cannot open
    if (!is_model && !file_read_named(path, &stream->owned_contents, &cause)) {
        // assimp also tries each name in the working folder. The model did not ask for those paths,
        // so it is not an error when --confine denies them.
        const size_t folder_length = (size_t)(path_name(files->path) - files->path);
        if (confine_is_refusal(cause.message) &&
            (path[0] == '/' || strncmp(path, files->path, folder_length) == 0)) {
            files->access_error = cause;
        }
        free(stream);
        return NULL;
    }
    return &stream->file;
}

static void stream_close(struct aiFileIO *io, struct aiFile *file) {
    (void)io;
    if (file) {
        buffer_free(&((Stream *)file)->owned_contents);
        free(file);
    }
}

static bool load_library(Error *error) {
    void *library = dlopen("libassimp.so.5", RTLD_LAZY);
    void *address = library;
    // ISO C has no cast from dlsym's void * to a function pointer, so the address is copied.
#define FIND(name)                                                                                 \
    address = address ? dlsym(library, "ai" #name) : NULL;                                         \
    memcpy(&assimp.name, &address, sizeof address);
    ASSIMP_FUNCTIONS(FIND)
    return address || FAIL(error, STATUS_INPUT,
                           "this format needs assimp, which cannot be loaded (%s); run `sudo "
                           "apt-get install libassimp5`",
                           dlerror());
}

static bool import_file(FileSystem *files, ReadOptions wanted, const struct aiScene **scene,
                        Error *error) {
    struct aiPropertyStore *options = assimp.CreatePropertyStore();
    if (!options) {
        return FAIL_MEMORY(error);
    }
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, 0);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES,
                                    !wanted.collada_ids);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_READ_WEIGHTS, 0);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS,
                                    !wanted.fbx_without_pivots);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_READ_ALL_MATERIALS,
                                    wanted.fbx_all_materials);
    // Leave out aiProcess_ValidateDataStructure and aiProcess_JoinIdenticalVertices, because either
    // step would break point clouds.
    *scene =
        assimp.ImportFileExWithProperties(files->path, aiProcess_GenUVCoords, &files->io, options);
    assimp.ReleasePropertyStore(options);
    if (files->access_error.status != STATUS_OK) {
        *error = files->access_error;
        return false;
    }
    if (!*scene) {
        const char *cause = assimp.GetErrorString();
        return FAIL(error, STATUS_INPUT, "cannot import: %.500s",
                    cause && *cause ? cause : "the file is broken");
    }
    return true;
}

bool assimp_read(const char *path, const Buffer *contents, ReadOptions options,
                 const struct aiScene **scene, Error *error) {
    FileSystem files = {{stream_open, stream_close}, path, contents};
    return load_library(error) && import_file(&files, options, scene, error);
}
