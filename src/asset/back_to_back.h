// Finds faces that lie back to back. ShapeNet and SketchUp give each side of a wall its own face
// and material in this way, and a depth test alone cannot choose between the two.
#pragma once

#include "asset/model.h"

// Sets Mesh.twins in the model's parts. False when memory runs out.
bool model_find_back_to_back_faces(Model *model);
