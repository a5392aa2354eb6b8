#include "base/dynamic_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool load(const DynamicLibrary *library, Error *error) {
    void *handle = dlopen(library->soname, RTLD_LAZY);
    void *address = handle;
    for (size_t i = 0; address && i < library->symbol_count; i++) {
        // ISO C has no cast from dlsym's void * to a function pointer, so the address is copied.
        address = dlsym(handle, library->symbols[i].name);
        memcpy(library->symbols[i].pointer, &address, sizeof address);
    }
    return address || FAIL(error, STATUS_INPUT,
                           "this format needs a library that cannot be loaded (%s); run `sudo "
                           "apt-get install %s`",
                           dlerror(), library->package);
}

bool dynamic_library_load(DynamicLibrary *library, Error *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const bool ok = library->loaded = library->loaded || load(library, error);
    pthread_mutex_unlock(&lock);
    return ok;
}
