// Loads a shared library when it is first needed, since linking it would slow the start of every
// run.
#pragma once

#include "base/error.h"

// A function, and the pointer variable that receives its address.
typedef struct {
    const char *name;
    void *pointer;
} LibrarySymbol;

// Keep it in a static variable.
typedef struct {
    const char *soname;
    const char *package; // The Debian package to name if the library is missing.
    const LibrarySymbol *symbols;
    size_t symbol_count;
    bool loaded;
} DynamicLibrary;

// May be called from several threads. The library stays loaded. Errors give the cause only.
bool dynamic_library_load(DynamicLibrary *library, Error *error);
