// Makes the meshes of a scene's built-in shapes. Equal shapes share one.
#pragma once

#include "scene/scene.h"

// For each object, by its id less 1: an index into Scene.shapes, or NO_ITEM.
typedef ARRAY(size_t) ShapeIndices;

// Fills scene->shapes, and `indices`, which the caller frees after a failure too. Too many vertices
// in all are refused before any mesh is made.
bool shapes_build(Scene *scene, ShapeIndices *indices, Error *error);
