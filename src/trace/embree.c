#include "trace/embree.h"

#include "base/array.h"
#include "base/dynamic_library.h"

Embree embree;

#define SYMBOL(name) {#name, &embree.name},
static const LibrarySymbol SYMBOLS[] = {EMBREE_FUNCTIONS(SYMBOL)};

bool embree_load(Error *error) {
    static DynamicLibrary library = {"libembree3.so.3", "libembree3-3", SYMBOLS, COUNT_OF(SYMBOLS)};
    if (!dynamic_library_load(&library, error)) {
        error_prefix(error, "bounced light and the environment's shadows need Embree");
        return false;
    }
    return true;
}
