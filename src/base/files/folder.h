// Finding the files under a folder.
#pragma once

#include "base/strings.h"

// Searches `folder` recursively and adds the files for which `wanted` returns true. The paths are
// relative to `folder` and sorted in byte order. Hidden files and folders are skipped, as is the
// folder `except`, which may be NULL.
bool folder_list(const char *folder, bool (*wanted)(const char *name), const char *except,
                 Strings *files, Error *error);

// Like folder_list, but obeys --confine. Use it to find scenes and models.
bool folder_list_inputs(const char *folder, bool (*wanted)(const char *name), const char *except,
                        Strings *files, Error *error);
