// Reads ZIP and ZIP64 archives that are in memory, with libzip, which is loaded on first use.
// Errors give the cause only.
#pragma once

#include "base/buffer.h"

// To stop zip bombs, an archive may unpack to this many MiB, plus this multiple of its own size.
// The bytes are counted as they are unpacked, since the sizes that it declares may be false.
enum { ZIP_FREE_MIB = 256, ZIP_MAX_RATIO = 100 };

typedef struct ZipArchive ZipArchive;

// Receives the next piece of a member. Returns false to stop.
typedef bool ZipSink(void *context, const char *bytes, size_t size, Error *error);

// Whether the contents start as an archive does.
bool zip_is_archive(const Buffer *contents);

// `contents` must outlive the archive. Returns NULL on failure.
ZipArchive *zip_archive_open(const Buffer *contents, Error *error);
// Accepts NULL.
void zip_archive_close(ZipArchive *archive);

size_t zip_member_count(const ZipArchive *archive);
// The name lasts as long as the archive, and is "" if it cannot be read.
const char *zip_member_name(const ZipArchive *archive, size_t member);

// Unpacks a member piece by piece, so that it need not fit in memory.
bool zip_member_stream(ZipArchive *archive, size_t member, ZipSink *sink, void *context,
                       Error *error);
// Unpacks a member into an empty buffer, which is freed on failure.
bool zip_member_read(ZipArchive *archive, size_t member, Buffer *contents, Error *error);

// For formats that may be zipped. If `contents` is an archive, replaces it with the member that has
// the file name of `path`, or else the first with its extension, or else the only file. Leaves any
// other contents alone.
bool zip_unwrap(Buffer *contents, const char *path, Error *error);
