#include "import/assimp/program.h"

#include "base/array.h"
#include "base/files/path.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *program;

void import_set_program(const char *path) {
    program = path;
}

static bool find_beside_library(char buffer[PATH_MAX]) {
    // From the build folder, from lib/, and from a folder such as lib/x86_64-linux-gnu/.
    static const char *const places[] = {"gnomon", "../bin/gnomon", "../../bin/gnomon"};
    static const char library_name[] = "libgnomon";
    Dl_info library;
    if (!dladdr(&program, &library) || !library.dli_fname ||
        strncmp(path_name(library.dli_fname), library_name, strlen(library_name)) != 0) {
        return false;
    }
    const int folder_length = (int)(path_name(library.dli_fname) - library.dli_fname);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        snprintf(buffer, PATH_MAX, "%.*s%s", folder_length, library.dli_fname, places[i]);
        if (access(buffer, X_OK) == 0) {
            return true;
        }
    }
    return false;
}

const char *import_find_program(char buffer[PATH_MAX]) {
    const char *chosen = program ? program : getenv("GNOMON_PROGRAM");
    return chosen && *chosen ? chosen : find_beside_library(buffer) ? buffer : "gnomon";
}
