// The reference page of scene keys, made from their tables.
#pragma once

#include "base/buffer.h"

// Appends it as Markdown.
void reference_write(Buffer *out);
