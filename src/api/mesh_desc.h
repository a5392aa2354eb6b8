// Makes a model of one part from a mesh in the host's memory.
#pragma once

#include "asset/model.h"

// Fills a zeroed model, which the caller destroys after a failure too. Errors give the cause only.
bool model_from_mesh_desc(Model *model, const gnomon_mesh_desc *desc, Error *error);
