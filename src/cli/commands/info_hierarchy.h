// What `gnomon info` says of a model's scenes, variants, animations, cameras and lights.
#pragma once

#include "asset/animation/hierarchy.h"
#include "base/buffer.h"

// A line for each.
void info_hierarchy_text(Buffer *out, const Hierarchy *hierarchy);

// Further members of an object, each after a comma.
void info_hierarchy_json(Buffer *out, const Hierarchy *hierarchy);
