#include "import/assimp/child.h"

#include "base/files/confine.h"
#include "base/files/file.h"
#include "import/assimp/convert.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

static bool lower_limit(int resource, rlim_t most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0) {
        return false;
    }
    limit.rlim_cur = limit.rlim_max = limit.rlim_cur < most ? limit.rlim_cur : most;
    return setrlimit(resource, &limit) == 0;
}

static bool restrain(rlim_t bytes, Error *error) {
#ifdef __SANITIZE_ADDRESS__
    bytes = RLIM_INFINITY; // it maps terabytes
#endif
    // A system that pipes cores to a collector pays no heed to RLIMIT_CORE.
    return (lower_limit(RLIMIT_DATA, bytes) && lower_limit(RLIMIT_CORE, 0) &&
            prctl(PR_SET_DUMPABLE, 0) == 0) ||
           FAIL(error, STATUS_INPUT, "cannot limit the importer: %s", strerror(errno));
}

static bool send_reply(ReplyKind kind, const void *bytes, size_t size) {
    const ReplyHeader header = {kind, size};
    return file_write_all(REPLY_DESCRIPTOR, &header, sizeof header) &&
           file_write_all(REPLY_DESCRIPTOR, bytes, size);
}

static bool send_failure(const char *cause) {
    // As gnomon, C++ and the C library put it.
    const bool memory = strstr(cause, "out of memory") || strstr(cause, "bad_alloc") ||
                        strstr(cause, strerror(ENOMEM));
    return send_reply(memory ? REPLY_OUT_OF_MEMORY : REPLY_REFUSAL, cause, strlen(cause));
}

Status import_child_run(int count, char **words) {
    // The parent may have died before the signal was asked for.
    if (count < 3 || count > 4 || !import_format_of(words[0]) ||
        prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != strtol(words[2], NULL, 10)) {
        return STATUS_INPUT;
    }
    Import import = {.format = import_format_of(words[0])};
    Error error;
    const bool ok = restrain(strtoull(words[1], NULL, 10), &error) &&
                    (count == 3 || confine_to(words[3], &error)) &&
                    assimp_read(words[0], &import.scene, &error) &&
                    import_put_scene(&import, &error);
    const bool sent = ok ? send_reply(REPLY_MODEL, import.reply.data, import.reply.size)
                         : send_failure(error.message);
    buffer_free(&import.reply);
    hash_map_free(&import.materials);
    hash_map_free(&import.pictures);
    if (import.scene) {
        assimp.ReleaseImport(import.scene);
    }
    return sent ? STATUS_OK : STATUS_OUTPUT;
}
