// --confine: keeps the reading of scenes, and of all that they name, under one folder. It is set
// once, before any thread starts. Until then, these functions reach everything.
#pragma once

#include "base/error.h"

#include <dirent.h>
#include <sys/stat.h>

// `folder` must last as long as the process.
bool confine_to(const char *folder, Error *error);

// As it was given, or NULL.
const char *confine_folder(void);

// Like open, stat and opendir. A name that leads outside fails with EXDEV, and nothing out there
// is looked at.
int confine_open(const char *path, int flags);
bool confine_stat(const char *path, struct stat *status);
DIR *confine_open_folder(const char *path);

bool confine_is_folder(const char *path);

// Fails if the name leads outside, whether or not there is such a file.
bool confine_check(const char *path, Error *error);

// The same, from the errno of a confine_open that failed: by now the name may lead elsewhere.
bool confine_check_cause(const char *path, int cause, Error *error);

// Whether a message is that failure, which no warning may excuse.
bool confine_is_refusal(const char *message);
