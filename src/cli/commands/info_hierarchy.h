// The part of `gnomon info` that lists a model's scenes, variants, animations, cameras and lights.
#pragma once

#include "asset/animation/hierarchy.h"
#include "base/buffer.h"

// Appends one line of text for each item.
void info_hierarchy_text(Buffer *out, const Hierarchy *hierarchy);

// Appends the lists as members of an open JSON object. Each member is preceded by a comma.
void info_hierarchy_json(Buffer *out, const Hierarchy *hierarchy);
