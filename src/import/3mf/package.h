// The container of a 3MF file: a ZIP archive whose members the Open Packaging Conventions call
// parts. They are called members here, since a Part is something else. A bare model, which is XML,
// is treated as a package with one member.
#pragma once

#include "base/files/zip.h"
#include "base/hash_map.h"
#include "import/3mf/xml.h"

#define NO_MEMBER SIZE_MAX

typedef struct {
    const Buffer *file;
    ZipArchive *archive; // NULL for a bare model.
    HashMap names;       // From the hash of a normalised name to its member.
    Buffer *unpacked;    // For each member, its contents once package_read has been asked for them.
    size_t member_count;
    size_t root; // The member that holds the build.
    bool has_keystore;
    bool lenient, needs_leniency; // See xml_create.
} Package;

// `file` must outlive the package. Close it even after a failure.
bool package_open(Package *package, const Buffer *file, bool lenient, Error *error);
void package_close(Package *package);

// Returns the member of this name, or NO_MEMBER. Letter case and percent-encoding do not matter. A
// relative name is looked for beside the member `from`, which may be NO_MEMBER, and then at the
// top.
size_t package_find(const Package *package, size_t from, const char *name);

// The errors of these two start with the member's name.
bool package_parse(Package *package, size_t member, XmlHandler *handler, void *context,
                   Error *error);
// The contents last until the package is closed. Returns NULL on failure.
const Buffer *package_read(Package *package, size_t member, Error *error);
