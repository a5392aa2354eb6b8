// 3MF is read with libzip and expat. Debian's lib3mf 1.8.1 refuses two of the 3MF Consortium's
// three samples of multi-properties ("Could not get XML Namespace"), and does not implement
// composite materials.
#include "import/3mf/threemf.h"

#include "base/files/file.h"
#include "import/3mf/document.h"

static bool read_document(Document *document, const Buffer *file, bool lenient, Error *error) {
    return package_open(&document->package, file, lenient, error) &&
           document_parse(document, error);
}

// Tries again leniently if the XML is malformed. If that fails too, the first error stands.
static bool read_or_repair(Document *document, const Buffer *file, Error *error) {
    if (read_document(document, file, false, error)) {
        return true;
    }
    if (!document->package.needs_leniency) {
        return false;
    }
    const char *path = document->path;
    document_destroy(document);
    document->path = path;
    document_note(document, NOTE_MALFORMED, "%s; reading it without special characters",
                  error->message);
    Error ignored;
    return read_document(document, file, true, &ignored);
}

static bool report_notes(const Document *document, Warnings *warnings, Error *error) {
    bool ok = true;
    for (Note note = 0; ok && note < NOTE_COUNT; note++) {
        if (!*document->notes[note]) {
            continue;
        }
        Error line;
        error_set(&line, STATUS_INPUT, "%s: %s", document->path, document->notes[note]);
        if (note == NOTE_MISSING_OBJECT || note == NOTE_MISSING_TEXTURE) {
            ok = warnings_add_missing(warnings, line.message, "drawing without it", error);
        } else {
            ok = strings_add(&warnings->lines, "%s", line.message) || FAIL_MEMORY(error);
        }
    }
    return ok;
}

bool threemf_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
                  Error *error) {
    Buffer file = {0};
    if (!file_read_named(path, &file, error)) {
        return false;
    }
    Document document = {.path = path};
    bool ok = read_or_repair(&document, &file, error);
    if (ok) {
        document_read_slicer_settings(&document);
        ok = document_build(&document, model, textures, error);
    }
    if (!ok) {
        document_clean_text(error->message);
        error_prefix(error, "%s", path);
    }
    ok = ok && report_notes(&document, warnings, error);
    document_destroy(&document);
    buffer_free(&file);
    return ok;
}
