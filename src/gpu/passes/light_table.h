// Fills the tables that table_layout.h declares.
#pragma once

#include "gpu/gpu.h"

// Fills and binds both tables. `factor` is the number of samples along a pixel's side.
void light_tables_upload(const Gpu *gpu, const Frame *frame, int factor);

// Defines LIGHT_RUNS, which tells the shaders what kinds of light there are.
void light_runs_define(Buffer *defines, const Frame *frame, bool shadows);
