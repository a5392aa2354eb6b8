// Reads text files in the encodings and with the line endings that editors commonly use.
#pragma once

#include "base/buffer.h"

// Reads a file with file_read_named and converts it to UTF-8 with "\n" line endings. A byte-order
// mark is dropped, UTF-16 is converted, and CRLF and CR become "\n". A file that still contains a
// NUL is rejected as binary.
bool text_read(const char *path, Buffer *text, Error *error);

// Like text_read, for a path that the user gave. It may also be "-" or, without --confine, a pipe.
bool text_read_user_path(const char *path, Buffer *text, Error *error);

// Replaces a Markdown code fence around the text with spaces, which preserves line and column
// numbers.
void text_blank_fence(char *text);

// Returns the length in bytes of the first UTF-8 character of `text`, or 0 if it is malformed.
size_t text_character_length(const char *text);
