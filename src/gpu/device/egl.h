// EGL and GBM, loaded when first needed. Commands that draw nothing then run where neither is
// installed, and a missing library is an error that can say what to install.
#pragma once

#include "base/error.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <gbm.h>

// clang-format off
#define EGL_FUNCTIONS(X) \
    X(BindAPI) X(ChooseConfig) X(CreateContext) X(DestroyContext) X(GetError) X(GetProcAddress) \
    X(Initialize) X(MakeCurrent) X(QueryString) X(Terminate)
// clang-format on

typedef struct {
#define DECLARE(name) __typeof__(egl##name) *name; // NOLINT(bugprone-macro-parentheses): a name
    EGL_FUNCTIONS(DECLARE)
#undef DECLARE
    // Extensions; NULL where they are missing.
    PFNEGLGETPLATFORMDISPLAYEXTPROC GetPlatformDisplay;
    PFNEGLQUERYDEVICESEXTPROC QueryDevices;
    PFNEGLQUERYDEVICESTRINGEXTPROC QueryDeviceString;
} Egl;

typedef struct {
    __typeof__(gbm_create_device) *create_device;
    __typeof__(gbm_device_destroy) *device_destroy;
} Gbm;

extern Egl egl;
extern Gbm gbm;

// The libraries stay loaded until the process ends.
bool egl_load(Error *error);
bool gbm_load(Error *error);

// Whether a list of extensions, with spaces between, holds `name`. The list may be NULL.
bool extension_listed(const char *list, const char *name);

// The name of the thread's last EGL error.
const char *egl_error_name(void);
