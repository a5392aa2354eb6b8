#include "gpu/device/context.h"

#include "gpu/device/egl.h"
#include "gpu/device/gl.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool open_gbm(Context *context, const char *node, Error *error) {
    if (!gbm_load(error)) {
        return false;
    }
    const int descriptor = open(node, O_RDWR | O_CLOEXEC);
    if (descriptor < 0) {
        return FAIL(error, STATUS_GL, "cannot open it: %s%s", strerror(errno),
                    errno == EACCES ? "; join the \"render\" group" : "");
    }
    context->gbm_device = gbm.create_device(descriptor);
    if (!context->gbm_device) {
        close(descriptor);
        return FAIL(error, STATUS_GL, "GBM has no driver for it; is it a DRM render node?");
    }
    context->node_descriptor = descriptor;
    return true;
}

static bool open_display(Context *context, const Device *device, Error *error) {
    static const EGLenum platforms[] = {EGL_PLATFORM_DEVICE_EXT, EGL_PLATFORM_GBM_KHR,
                                        EGL_PLATFORM_SURFACELESS_MESA};
    if (device->platform == PLATFORM_GBM && !open_gbm(context, device->node, error)) {
        return false;
    }
    void *native = device->platform == PLATFORM_GBM ? context->gbm_device : device->handle;
    EGLDisplay display = egl.GetPlatformDisplay(platforms[device->platform], native, NULL);
    if (display == EGL_NO_DISPLAY || !egl.Initialize(display, NULL, NULL)) {
        return FAIL(error, STATUS_GL, "no driver starts on it (%s)", egl_error_name());
    }
    context->display = display;
    return true;
}

static bool make_current(Context *context, Error *error) {
    const char *extensions = egl.QueryString(context->display, EGL_EXTENSIONS);
    if (!extension_listed(extensions, "EGL_KHR_surfaceless_context")) {
        return FAIL(error, STATUS_GL, "its driver lacks EGL_KHR_surfaceless_context");
    }
    EGLConfig config = EGL_NO_CONFIG_KHR;
    if (!extension_listed(extensions, "EGL_KHR_no_config_context")) {
        const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE, 0,
                                 EGL_NONE};
        EGLint count = 0;
        if (!egl.ChooseConfig(context->display, wanted, &config, 1, &count) || count == 0) {
            return FAIL(error, STATUS_GL, "its driver offers no desktop OpenGL");
        }
    }
    // clang-format off
    const EGLint attributes[] = {
        EGL_CONTEXT_MAJOR_VERSION, 3,
        EGL_CONTEXT_MINOR_VERSION, 3,
        EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
        EGL_NONE};
    // clang-format on
    if (egl.BindAPI(EGL_OPENGL_API)) {
        context->context = egl.CreateContext(context->display, config, EGL_NO_CONTEXT, attributes);
    }
    if (!context->context ||
        !egl.MakeCurrent(context->display, EGL_NO_SURFACE, EGL_NO_SURFACE, context->context)) {
        return FAIL(error, STATUS_GL, "it gives no OpenGL 3.3 core context (%s)", egl_error_name());
    }
    return true;
}

bool context_open_device(Context *context, const Device *device, Error *error) {
    *context = (Context){0};
    if (!open_display(context, device, error) || !make_current(context, error) || !gl_load(error)) {
        context_close(context);
        return false;
    }
    snprintf(context->renderer, sizeof context->renderer, "%s", gl.GetString(GL_RENDERER));
    snprintf(context->version, sizeof context->version, "%s", gl.GetString(GL_VERSION));
    static const char *const on_cpu[] = {"llvmpipe", "softpipe", "swrast", "SwiftShader"};
    context->software = device->software;
    for (size_t i = 0; i < COUNT_OF(on_cpu); i++) {
        context->software |= strstr(context->renderer, on_cpu[i]) != NULL;
    }
    return true;
}

void context_close(Context *context) {
    if (context->context) {
        egl.MakeCurrent(context->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        egl.DestroyContext(context->display, context->context);
    }
    // Other displays stay up until the process ends: terminating one unloads its driver, which
    // takes time and strands the driver's own allocations.
    if (context->gbm_device) {
        if (context->display) {
            egl.Terminate(context->display);
        }
        gbm.device_destroy(context->gbm_device);
        close(context->node_descriptor);
    }
    *context = (Context){0};
}

// Adds a line to `log` if it fails.
static bool try_device(Context *context, const Device *device, ChoiceKind kind, Error *log) {
    Error error = {0};
    if (kind == CHOOSE_HARDWARE && device->software) {
        error_set(&error, STATUS_GL, "it is a software renderer");
    } else if (context_open_device(context, device, &error)) {
        if (kind != (context->software ? CHOOSE_HARDWARE : CHOOSE_SOFTWARE)) {
            return true;
        }
        error_set(&error, STATUS_GL, "it is %s, which is %s", context->renderer,
                  context->software ? "a software renderer" : "hardware");
        context_close(context);
    }
    error_append(log, "\n  tried EGL's %s platform%s%s: %s", device_platform_name(device),
                 device->node[0] ? " on " : "", device->node, error.message);
    return false;
}

static bool try_choice(Context *context, const Devices *devices, const DeviceChoice *choice,
                       Error *log) {
    if (choice->kind == CHOOSE_NODE) {
        Device device = {.platform = PLATFORM_GBM};
        snprintf(device.node, sizeof device.node, "%s", choice->text);
        return try_device(context, &device, choice->kind, log);
    }
    if (choice->kind == CHOOSE_NUMBER) {
        if (choice->number < devices->count) {
            return try_device(context, &devices->items[choice->number], choice->kind, log);
        }
        error_append(log,
                     "\n  tried device %zu: EGL offers %zu, counted from 0; see `gnomon devices`",
                     choice->number, devices->count);
        return false;
    }
    // GPUs, then software devices, then surfaceless, which may turn out to be either.
    for (int round = choice->kind == CHOOSE_SOFTWARE; round < 3; round++) {
        for (size_t i = 0; i < devices->count; i++) {
            const Device *device = &devices->items[i];
            const int turn = device->platform == PLATFORM_SURFACELESS ? 2 : device->software;
            if (turn == round && try_device(context, device, choice->kind, log)) {
                return true;
            }
        }
    }
    return false;
}

void context_advise(bool hardware, Error *error) {
    if (hardware) {
        error_append(error,
                     "\nA GPU needs its driver (libgl1-mesa-dri, or the vendor's EGL library) "
                     "and access to /dev/dri/renderD*. --device software needs no GPU.");
    }
    error_append(error, "\nFor software rendering on Debian or Ubuntu: "
                        "apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri");
}

bool context_open(Context *context, const DeviceChoice *choice, Error *error) {
    const bool hardware = choice->kind == CHOOSE_HARDWARE || choice->kind == CHOOSE_NODE;
    error_set(error, STATUS_GL, "no usable %sOpenGL 3.3 device", hardware ? "hardware " : "");
    Devices devices = {0};
    Error cause;
    bool ok = devices_find(&devices, &cause);
    if (!ok) {
        error_append(error, "\n  tried %s", cause.message);
    }
    ok = ok && try_choice(context, &devices, choice, error);
    if (!ok) {
        context_advise(hardware, error);
    }
    free(devices.items);
    return ok;
}
