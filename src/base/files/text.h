// Text files, whatever editor saved them.
#pragma once

#include "base/buffer.h"

// file_read_named as UTF-8 with "\n" line ends. A byte-order mark is dropped, UTF-16 is converted,
// and CRLF and CR become "\n". A file that still holds a NUL is refused as binary.
bool text_read(const char *path, Buffer *text, Error *error);

// The same for a file that the user gave, which may also be "-" or, unless confined, a pipe.
bool text_read_given(const char *path, Buffer *text, Error *error);

// Turns a Markdown code fence round the text into spaces, so that all else keeps its place.
void text_blank_fence(char *text);

// The bytes in the UTF-8 character that `text` starts with; 0 if it is malformed.
size_t text_character_length(const char *text);
