// Finds outputs that would overwrite each other or what they are made from, however they are spelt.
#pragma once

#include "batch/plan/job.h"
#include "scene/scene.h"

// From the names alone, before anything is loaded.
bool clash_check_job(const RenderJob *job, Error *error);

// Against the files that a loaded scene names.
bool clash_check_scene(const RenderJob *job, const Input *input, Frames frames, const Scene *scene,
                       Error *error);
