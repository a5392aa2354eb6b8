#include "import/assimp/library.h"

#include "base/files/confine.h"
#include "base/files/file.h"
#include "base/files/path.h"
#include "import/assimp/ply_fixes.h"

#include <assimp/cfileio.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

Assimp assimp;

// The model's own file, which assimp opens several times.
typedef struct {
    struct aiFileIO io; // first, so that a pointer to it is one to the whole
    const char *path;
    Buffer contents;
    Error refusal; // the last by --confine, if its status is set
} Files;

typedef struct {
    struct aiFile file; // likewise
    const Buffer *contents;
    Buffer own; // the contents, of any file but the model's
    size_t at;
} Stream;

static size_t stream_read(struct aiFile *file, char *into, size_t size, size_t count) {
    Stream *stream = (Stream *)file;
    const size_t left = stream->contents->size - stream->at;
    // Like fread, it copies an item that is cut short but does not count it.
    const size_t bytes = size == 0 || count <= left / size ? size * count : left;
    memcpy(into, buffer_text(stream->contents) + stream->at, bytes);
    stream->at += bytes;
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
    return ((Stream *)file)->at;
}

static size_t stream_size(struct aiFile *file) {
    return ((Stream *)file)->contents->size;
}

// A step back comes as a huge offset, and wraps round.
static enum aiReturn stream_seek(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    Stream *stream = (Stream *)file;
    const size_t size = stream->contents->size;
    const size_t at = offset + (origin == aiOrigin_SET   ? 0
                                : origin == aiOrigin_CUR ? stream->at
                                                         : size);
    if (at > size) {
        return aiReturn_FAILURE;
    }
    stream->at = at;
    return aiReturn_SUCCESS;
}

static struct aiFile *stream_open(struct aiFileIO *io, const char *path, const char *mode) {
    Files *files = (Files *)io;
    Stream *stream = strpbrk(mode, "wa+") ? NULL : malloc(sizeof *stream);
    if (!stream) {
        return NULL;
    }
    const bool is_model = strcmp(path, files->path) == 0;
    *stream = (Stream){
        .file = {stream_read, stream_write, stream_tell, stream_size, stream_seek, stream_flush},
        .contents = is_model ? &files->contents : &stream->own};
    Error cause; // assimp says what it could not open, if that matters
    if (!is_model && !file_read_named(path, &stream->own, &cause)) {
        // It also tries each name in the working folder, which the model did not ask for.
        const size_t folder = (size_t)(path_name(files->path) - files->path);
        if (confine_is_refusal(cause.message) &&
            (path[0] == '/' || strncmp(path, files->path, folder) == 0)) {
            files->refusal = cause;
        }
        free(stream);
        return NULL;
    }
    return &stream->file;
}

static void stream_close(struct aiFileIO *io, struct aiFile *file) {
    (void)io;
    if (file) {
        buffer_free(&((Stream *)file)->own);
        free(file);
    }
}

static bool load_library(Error *error) {
    void *library = dlopen("libassimp.so.5", RTLD_LAZY);
    void *address = library;
    // ISO C has no cast from dlsym's void * to a function pointer, hence the copy.
#define FIND(name)                                                                                 \
    address = address ? dlsym(library, "ai" #name) : NULL;                                         \
    memcpy(&assimp.name, &address, sizeof address);
    ASSIMP_FUNCTIONS(FIND)
    return address || FAIL(error, STATUS_INPUT,
                           "this format needs assimp, which cannot be loaded (%s); run `sudo "
                           "apt-get install libassimp5`",
                           dlerror());
}

static bool import_file(Files *files, const struct aiScene **scene, Error *error) {
    struct aiPropertyStore *options = assimp.CreatePropertyStore();
    if (!options) {
        return FAIL_MEMORY(error);
    }
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, 0);
    assimp.SetImportPropertyInteger(options, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, 1);
    // Its validation and its joining of vertices would each be the end of a point cloud.
    *scene =
        assimp.ImportFileExWithProperties(files->path, aiProcess_GenUVCoords, &files->io, options);
    assimp.ReleasePropertyStore(options);
    if (files->refusal.status != STATUS_OK) {
        *error = files->refusal;
        return false;
    }
    if (!*scene) {
        const char *cause = assimp.GetErrorString();
        return FAIL(error, STATUS_INPUT, "cannot import: %.500s",
                    cause && *cause ? cause : "the file is broken");
    }
    return true;
}

bool assimp_read(const char *path, const struct aiScene **scene, Error *error) {
    Files files = {.io = {stream_open, stream_close}, .path = path};
    if (!file_read_named(path, &files.contents, error)) {
        const size_t named = strlen(path) + strlen(": ");
        if (strlen(error->message) > named) {
            memmove(error->message, error->message + named, strlen(error->message + named) + 1);
        }
        return false;
    }
    const bool ok = (files.contents.size > 0 || FAIL(error, STATUS_INPUT, "the file is empty")) &&
                    import_prepare_ply(&files.contents, error) && load_library(error) &&
                    import_file(&files, scene, error);
    buffer_free(&files.contents);
    return ok;
}
