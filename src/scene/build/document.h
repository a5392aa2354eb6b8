// Gets a scene's JSON from a file, from memory, from a bare model or from an earlier scene.
#pragma once

#include "scene/build/request.h"

// Fills scene->source, and gives the JSON with the request's overrides applied. The caller puts
// *root, after a failure too.
bool document_read(Scene *scene, const SceneRequest *request, json_object **root, Error *error);

// The file that names in the scene are relative to, or "" for the working folder.
const char *document_anchor(const SceneRequest *request);
