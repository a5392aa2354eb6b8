// An OpenGL 3.3 core context with no window and no display server.
#pragma once

#include "gpu/device/device.h"

typedef struct {
    void *display, *context; // EGL's
    void *gbm_device;
    int node_descriptor; // open while there is a gbm_device
    bool software;
    char renderer[256], version[256]; // GL's strings
} Context;

// Makes the context current on this thread. On failure it leaves nothing to close.
bool context_open_device(Context *context, const Device *device, Error *error);

// Tries the devices that fit the choice, hardware first. The error lists each try.
bool context_open(Context *context, const DeviceChoice *choice, Error *error);

// Appends advice on what to install to an error about a missing context.
void context_advise(bool hardware, Error *error);

// Accepts a zeroed context.
void context_close(Context *context);
