#include "gpu/device/egl.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

Egl egl;
Gbm gbm;

// ISO C has no cast from dlsym's void * to a function pointer, hence the copy.
static bool find_symbol(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool load_egl(Error *error) {
    void *library = dlopen("libEGL.so.1", RTLD_LAZY);
    bool ok = library != NULL;
#define FIND(name) ok = ok && find_symbol(library, "egl" #name, &egl.name);
    EGL_FUNCTIONS(FIND)
    if (!ok) {
        return FAIL(error, STATUS_GL, "loading EGL: %s", dlerror());
    }
    const char *extensions = egl.QueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    if (!extension_listed(extensions, "EGL_EXT_platform_base")) {
        return FAIL(error, STATUS_GL, "loading EGL: it has no driver behind it");
    }
    egl.GetPlatformDisplay =
        (PFNEGLGETPLATFORMDISPLAYEXTPROC)egl.GetProcAddress("eglGetPlatformDisplayEXT");
    if (extension_listed(extensions, "EGL_EXT_platform_device")) {
        egl.QueryDevices = (PFNEGLQUERYDEVICESEXTPROC)egl.GetProcAddress("eglQueryDevicesEXT");
        egl.QueryDeviceString =
            (PFNEGLQUERYDEVICESTRINGEXTPROC)egl.GetProcAddress("eglQueryDeviceStringEXT");
    }
    return true;
}

static bool load_gbm(Error *error) {
    void *library = dlopen("libgbm.so.1", RTLD_LAZY);
    return (library && find_symbol(library, "gbm_create_device", &gbm.create_device) &&
            find_symbol(library, "gbm_device_destroy", &gbm.device_destroy)) ||
           FAIL(error, STATUS_GL, "loading GBM (Debian's libgbm1): %s", dlerror());
}

// Renderers may start on several threads at once, while others already use the functions.
static bool load_once(bool (*load)(Error *error), bool *loaded, Error *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const bool ok = *loaded = *loaded || load(error);
    pthread_mutex_unlock(&lock);
    return ok;
}

bool egl_load(Error *error) {
    static bool loaded;
    return load_once(load_egl, &loaded, error);
}

bool gbm_load(Error *error) {
    static bool loaded;
    return load_once(load_gbm, &loaded, error);
}

bool extension_listed(const char *list, const char *name) {
    const size_t length = strlen(name);
    for (const char *at = list ? strstr(list, name) : NULL; at; at = strstr(at + 1, name)) {
        if ((at == list || at[-1] == ' ') && strchr(" ", at[length])) {
            return true;
        }
    }
    return false;
}

const char *egl_error_name(void) {
    switch (egl.GetError()) {
    case EGL_NOT_INITIALIZED:
        return "EGL_NOT_INITIALIZED";
    case EGL_BAD_ACCESS:
        return "EGL_BAD_ACCESS";
    case EGL_BAD_ALLOC:
        return "EGL_BAD_ALLOC";
    case EGL_BAD_CONFIG:
        return "EGL_BAD_CONFIG";
    case EGL_BAD_MATCH:
        return "EGL_BAD_MATCH";
    case EGL_BAD_PARAMETER:
        return "EGL_BAD_PARAMETER";
    default:
        return "an EGL error";
    }
}
