// Gives different output names to inputs that differ only in their extension.
#pragma once

#include "batch/plan/inputs.h"

// Appends the extension to the name of each input that shares its name with a file of another
// extension, so that a.obj and a.stl are named "a.obj" and "a.stl". Adds their paths to `renamed`.
// All other names stay as they are.
bool namesakes_rename(Inputs *inputs, Strings *renamed, Error *error);
