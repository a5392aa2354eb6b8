#include "base/files/text.h"

#include "base/files/confine.h"
#include "base/files/file.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

// Returns the iconv name of the encoding if the text is UTF-16, or NULL. Without a byte-order mark,
// UTF-16 is recognised by the zero bytes in its first two characters, if they are ASCII.
static const char *detect_utf16(const Buffer *text) {
    const unsigned char *b = (const unsigned char *)text->data;
    if (text->size < 4) {
        return NULL;
    }
    if ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1] && b[2] && !b[3])) {
        return "UTF-16LE";
    }
    if ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1] && !b[2] && b[3])) {
        return "UTF-16BE";
    }
    return NULL;
}

static bool convert_to_utf8(Buffer *text, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    Buffer converted = {0};
    size_t left = text->size;
    size_t room = text->size / 2 * 3;
    bool ok = buffer_reserve(&converted, room);
    if (ok) {
        char *in = text->data;
        char *out = converted.data;
        ok = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
        *out = '\0';
        converted.size = (size_t)(out - converted.data);
    }
    iconv_close(converter);
    buffer_free(text);
    *text = converted;
    return ok;
}

static void normalize_bom_and_newlines(Buffer *text) {
    const size_t start = strncmp(text->data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (start == 0 && !memchr(text->data, '\r', text->size)) {
        return;
    }
    size_t size = 0;
    for (size_t i = start; i < text->size; i++) {
        if (text->data[i] != '\r') {
            text->data[size++] = text->data[i];
        } else if (text->data[i + 1] != '\n') {
            text->data[size++] = '\n';
        }
    }
    buffer_truncate(text, size);
}

static bool decode(const char *path, Buffer *text, Error *error) {
    const char *encoding = detect_utf16(text);
    if (encoding && !convert_to_utf8(text, encoding)) {
        buffer_free(text);
        return FAIL(error, STATUS_INPUT, "%s: broken %s text; save it as UTF-8", path, encoding);
    }
    if (memchr(text->data, '\0', text->size)) {
        buffer_free(text);
        return FAIL(error, STATUS_INPUT, "%s: not a text file: it holds NUL bytes", path);
    }
    normalize_bom_and_newlines(text);
    return true;
}

bool text_read(const char *path, Buffer *text, Error *error) {
    return file_read_named(path, text, error) && decode(path, text, error);
}

bool text_read_user_path(const char *path, Buffer *text, Error *error) {
    const bool is_stdin = strcmp(path, "-") == 0;
    if (confine_folder() && !is_stdin) {
        return text_read(path, text, error);
    }
    return file_read_while_text(path, text, error) &&
           decode(is_stdin ? "standard input" : path, text, error);
}

void text_blank_fence(char *text) {
    char *start = text + strspn(text, " \t\n");
    const char mark[] = {*start, '\0'};
    if ((*start != '`' && *start != '~') || strspn(start, mark) < 3) {
        return;
    }
    memset(start, ' ', strcspn(start, "{\n"));
    for (char *end = strchr(start, '\0');
         end > start && (end[-1] == mark[0] || strchr(" \t\n", end[-1])); end--) {
        if (end[-1] == mark[0]) {
            end[-1] = ' ';
        }
    }
}

size_t text_character_length(const char *text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)text[0];
    if (lead < 0xc0) {
        return lead < 0x80;
    }
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    uint32_t code = lead & (0xffU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | ((unsigned char)text[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= smallest[length] && code <= 0x10ffff && !surrogate ? length : 0;
}
