// Content hashes of frames and passes. Shadow caches and --resume rely on them, so everything that
// can change a pixel must go into them.
#pragma once

#include "frame/frame.h"

// Equal for frames that give the same pixels on one renderer, however their scenes were written.
Hash frame_hash(const Frame *frame);

// Of all that the pass draws. With `shape_only`, a material counts only if it can cut holes.
Hash pass_hash(const Frame *frame, const Pass *pass, bool shape_only);
