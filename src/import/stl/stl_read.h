// The two encodings of STL. Each reads the stream from its start, and fills the model.
#pragma once

#include "import/stl/solid.h"

enum { STL_HEADER_SIZE = 84, STL_FACET_SIZE = 50 };

// The triangle count of a binary file, from its header.
uint32_t stl_declared_count(const char *header);

bool stl_read_binary(Model *model, Stream *stream);
bool stl_read_text(Model *model, Stream *stream);
