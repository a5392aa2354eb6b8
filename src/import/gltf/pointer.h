// KHR_animation_pointer: finds what the JSON pointer of an animation channel refers to.
#pragma once

#include "import/gltf/reader.h"

// Gives a property set to each camera, light and material that a pointer animates. Call it before
// those are read, so that their readers can fill in the sets.
bool gltf_prepare_pointers(Gltf *gltf);

// Whether a channel's target is a pointer.
bool gltf_is_pointer(Gltf *gltf, const json_object *target);

// Sets the item, property, offset and width of the channel. Returns false after a failure, or after
// a warning if gnomon has no such property.
bool gltf_resolve_pointer(Gltf *gltf, const json_object *target, Channel *channel);
