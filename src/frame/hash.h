// Content hashes of frames and passes. The shadow caches and --resume rely on them, so everything
// that can change a pixel must go into them. tests/frame/test_fingerprint.c checks this for every
// scene key.
#pragma once

#include "frame/frame.h"

// Two frames with equal hashes give the same pixels on the same renderer. The hash covers the
// frame's content, so it does not depend on how the scene file was written.
Hash frame_hash(const Frame *frame);

// Hashes everything that the pass draws. With `shape_only`, which is for depth-only passes, opaque
// materials are left out because they cannot cut holes.
Hash pass_hash(const Frame *frame, const Pass *pass, bool shape_only);
