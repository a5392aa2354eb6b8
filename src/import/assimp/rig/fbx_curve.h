// FBX's animation curves, and the properties that they drive. Times are in seconds.
#pragma once

#include "import/assimp/rig/fbx_objects.h"

typedef enum { KEY_LINEAR, KEY_CUBIC, KEY_HOLD, KEY_JUMP } KeyMode;

// A key, and the shape of the curve from it to the next key.
typedef struct {
    double time, value;
    KeyMode mode;
    double slopes[2];  // as it leaves this key, and as it reaches the next
    double weights[2]; // the lengths of those tangents, as fractions of the span
} FbxKey;

typedef struct {
    const FbxKey *keys;
    size_t count;
} FbxCurve;

typedef struct FbxProperty {
    const char *name;
    vec3s rest;
    // These belong to the take that is being read. `value` serves for a component with no keys.
    bool driven;
    vec3s value;
    FbxCurve curves[3];
    struct FbxProperty *next; // of the same object
} FbxProperty;

// A corrupt curve has no keys. Returns false when memory runs out.
bool fbx_curve_read(const FbxObject *object, double ticks_per_second, Arena *arena,
                    FbxCurve *curve);

bool fbx_curve_varies(const FbxCurve *curve);

// Reads a property's value at rest, and lists it among those of its object that takes may drive.
void fbx_property_init(FbxProperty *property, FbxObject *object, const char *name, float fallback);

vec3s fbx_property_at(const FbxProperty *property, double time);
