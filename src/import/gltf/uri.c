#include "import/gltf/uri.h"

#include "base/files/confine.h"
#include "base/files/locate.h"

#include <string.h>

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

bool gltf_uri_is_data(const char *uri) {
    return strncasecmp(uri, "data:", 5) == 0;
}

static int hex_digit(char c) {
    return c >= '0' && c <= '9'   ? c - '0'
           : c >= 'a' && c <= 'f' ? c - 'a' + 10
           : c >= 'A' && c <= 'F' ? c - 'A' + 10
                                  : -1;
}

// Decodes percent-encoding. A % that does not start a valid escape is kept as it is.
static void unescape(const char *text, Buffer *out) {
    while (*text) {
        const size_t plain = strcspn(text, "%");
        buffer_append(out, text, plain);
        text += plain;
        if (*text) {
            const bool escape = hex_digit(text[1]) >= 0 && hex_digit(text[2]) >= 0;
            const uint8_t byte =
                escape ? (uint8_t)(hex_digit(text[1]) * 16 + hex_digit(text[2])) : '%';
            buffer_append(out, &byte, 1);
            text += escape ? 3 : 1;
        }
    }
}

// Decodes in place. Returns false if the data has anything but base64 digits, padding and white
// space.
static bool decode_base64(Buffer *data) {
    static const char alphabet[] = LETTERS "0123456789+/";
    // Each entry is a digit's value plus 1. '-' and '_' belong to the URL-safe alphabet.
    uint8_t values[256] = {['-'] = 63, ['_'] = 64};
    for (int i = 0; i < 64; i++) {
        values[(uint8_t)alphabet[i]] = (uint8_t)(i + 1);
    }
    uint8_t *bytes = (uint8_t *)data->data;
    size_t size = 0;
    uint32_t bits = 0;
    int bit_count = 0;
    for (size_t i = 0; i < data->size; i++) {
        if (values[bytes[i]] > 0) {
            bits = bits << 6 | (values[bytes[i]] - 1U);
            bit_count += 6;
        } else if (!bytes[i] || !strchr("= \t\r\n", bytes[i])) {
            return false;
        }
        if (bit_count >= 8) {
            bit_count -= 8;
            bytes[size++] = (uint8_t)(bits >> bit_count);
        }
    }
    buffer_truncate(data, size);
    return true;
}

bool gltf_uri_data(Gltf *gltf, const json_object *object, Buffer *data) {
    const char *uri = gltf_string(gltf, object, "uri");
    const char *comma = strchr(uri, ',');
    if (!comma || !comma[1]) {
        return GLTF_FAIL(gltf, object, "uri", "the data URI holds no data");
    }
    unescape(comma + 1, data);
    if (data->failed) {
        return GLTF_FAIL(gltf, NULL, NULL, "out of memory");
    }
    const bool base64 = comma - uri >= 7 && strncasecmp(comma - 7, ";base64", 7) == 0;
    return !base64 || decode_base64(data) ||
           GLTF_FAIL(gltf, object, "uri", "the data URI is not valid base64");
}

// Whether the URI has a scheme or a host. A single letter and a colon is a Windows drive, not a
// scheme.
static bool has_scheme_or_host(const char *uri) {
    const size_t scheme = strspn(uri, LETTERS "0123456789+-.");
    return (scheme > 1 && uri[scheme] == ':') || strncmp(uri, "//", 2) == 0;
}

char *gltf_uri_path(Gltf *gltf, const json_object *object) {
    const char *uri = gltf_string(gltf, object, "uri");
    if (has_scheme_or_host(uri)) {
        gltf_fail(gltf, object, "uri",
                  "\"%.200s\" is refused, as gnomon never uses the network; put the file beside "
                  "the model and give its name",
                  uri);
        return NULL;
    }
    Buffer name = {0};
    unescape(uri, &name);
    char *path = NULL;
    // Some exporters do not escape names, so the URI is also tried as a literal file name.
    if (!name.failed && locate_file(gltf->path, buffer_text(&name), &path) && !path &&
        locate_file(gltf->path, uri, &path) && !path) {
        path = locate_expected(gltf->path, buffer_text(&name));
    }
    buffer_free(&name);
    struct stat status;
    if (!path) {
        gltf_fail(gltf, NULL, NULL, "out of memory");
    } else if (confine_stat(path, &status) && !S_ISREG(status.st_mode)) {
        gltf_fail(gltf, object, "uri", "%s is not an ordinary file", path);
        free(path);
        return NULL;
    }
    return path;
}
