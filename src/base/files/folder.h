// Finding the files under a folder.
#pragma once

#include "base/strings.h"

// Adds the files at any depth for which `wanted` is true, relative to `folder` and in byte order.
// Hidden files and folders are passed over, and so is `except`, a folder or NULL.
bool folder_list(const char *folder, bool (*wanted)(const char *name), const char *except,
                 Strings *files, Error *error);

// The same for scenes and models, which obeys --confine.
bool folder_list_inputs(const char *folder, bool (*wanted)(const char *name), const char *except,
                        Strings *files, Error *error);
