// The functions of Embree 3 that are in use, as embree.rtcName.
#pragma once

#include "base/error.h"

#include <embree3/rtcore.h>

// clang-format off
#define EMBREE_FUNCTIONS(X) \
    X(rtcNewDevice) X(rtcReleaseDevice) X(rtcGetDeviceError) X(rtcNewScene) X(rtcReleaseScene) \
    X(rtcSetSceneFlags) X(rtcCommitScene) X(rtcNewGeometry) X(rtcReleaseGeometry) \
    X(rtcSetNewGeometryBuffer) X(rtcSetGeometryInstancedScene) X(rtcSetGeometryTransform) \
    X(rtcCommitGeometry) X(rtcAttachGeometryByID) X(rtcIntersect1) X(rtcOccluded1)
// clang-format on

typedef struct {
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): a name
    EMBREE_FUNCTIONS(DECLARE)
#undef DECLARE
} Embree;

extern Embree embree;

// Loads the library, unless it is loaded already.
bool embree_load(Error *error);
