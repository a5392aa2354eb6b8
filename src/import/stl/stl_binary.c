// Binary STL: an 80-byte comment and a count, and for each facet a normal, three corners and a
// 16-bit attribute, which may be a colour.
#include "import/stl/stl_read.h"

#include "base/threads.h"
#include "image/srgb.h"

#include <endian.h>
#include <string.h>

enum { COMMENT_SIZE = 80, BATCH_FACETS = 1 << 15, TOP_BIT = 0x8000 };

typedef enum {
    COLORS_VISCAM,  // The top bit is set on a facet with a colour. Blue is in the lowest bits.
    COLORS_MAGICS,  // The top bit is clear on a facet with a colour. Red is in the lowest bits.
    COLORS_MESHLAB, // MeshLab's imitation of Magics, which sets the top bit as VisCAM does.
} ColorConvention;

typedef struct {
    Facet *facets;
    size_t count;
} FacetBatch;

typedef struct {
    Stream *stream;
    ColorConvention convention;
    vec3s color; // of the facets that have none of their own
    bool any_color, any_attribute;
    size_t left; // facets to decode
    FacetBatch decoded, welding;
    Solid solid;
    bool out_of_memory;
} Reader;

uint32_t stl_declared_count(const char *header) {
    uint32_t count;
    memcpy(&count, header + COMMENT_SIZE, sizeof count);
    return le32toh(count);
}

// Returns the RGBA bytes that follow `key` in the comment, or NULL.
static const uint8_t *find_color(const char *comment, const char *key) {
    const uint8_t *found = memmem(comment, COMMENT_SIZE - 4, key, strlen(key));
    return found ? found + strlen(key) : NULL;
}

static void read_comment(Reader *reader, const char *comment) {
    static const char MESHLAB[] = "COLOR=\x7f\x7f\x7f MATERIAL=";
    const uint8_t *color = find_color(comment, "COLOR=");
    color = color ? color : find_color(comment, "MATERIAL=");
    reader->color = material_default().surface.color;
    if (memcmp(comment, MESHLAB, strlen(MESHLAB)) == 0) {
        reader->convention = COLORS_MESHLAB;
    } else if (color) {
        reader->convention = COLORS_MAGICS;
        for (int i = 0; i < 3 && (color[0] | color[1] | color[2] | color[3]); i++) {
            reader->color.raw[i] = srgb_to_linear((float)color[i] / 255);
        }
    }
}

static inline uint16_t facet_color(ColorConvention convention, unsigned attribute) {
    if ((attribute >= TOP_BIT) == (convention == COLORS_MAGICS)) {
        return 0;
    }
    if (convention == COLORS_VISCAM) {
        attribute = (attribute & 31) << 10 | (attribute & 31 << 5) | (attribute >> 10 & 31);
    }
    return (uint16_t)(attribute | FACET_COLORED);
}

static inline vec3s vector_at(const char *bytes) {
    uint32_t bits[3];
    memcpy(bits, bytes, sizeof bits);
    for (int i = 0; i < 3; i++) {
        bits[i] = le32toh(bits[i]);
    }
    vec3s vector;
    memcpy(&vector, bits, sizeof vector);
    return vector;
}

static void decode_batch(Reader *reader) {
    Stream *stream = reader->stream;
    const size_t wanted = reader->left < BATCH_FACETS ? reader->left : BATCH_FACETS;
    Facet *facet = reader->decoded.facets;
    unsigned colors = 0;
    unsigned attributes = 0;
    for (size_t i = 0; i < wanted && stream_need(stream, STL_FACET_SIZE); i++) {
        const char *record = stream->at;
        stream->at += STL_FACET_SIZE;
        for (size_t k = 0; k < 3; k++) {
            facet->corners[k].position = vector_at(record + 12 * (k + 1));
        }
        const unsigned attribute = (uint8_t)record[48] | (unsigned)(uint8_t)record[49] << 8;
        facet->color = facet_color(reader->convention, attribute);
        colors |= facet->color;
        attributes |= attribute;
        facet += facet_prepare(facet, stream);
    }
    reader->left -= wanted;
    reader->decoded.count = (size_t)(facet - reader->decoded.facets);
    reader->any_color |= colors != 0;
    reader->any_attribute |= attributes != 0;
}

// One batch is welded while the next is read.
static void run_stage(void *context, size_t stage) {
    Reader *reader = context;
    if (stage == 0) {
        // A copy, so that the two threads do not write to one cache line.
        Solid solid = reader->solid;
        reader->out_of_memory = !solid_add(&solid, reader->welding.facets, reader->welding.count);
        reader->solid = solid;
    } else {
        decode_batch(reader);
    }
}

static bool read_facets(Reader *reader, size_t count) {
    reader->left = count;
    decode_batch(reader);
    for (bool more = true; more && !reader->out_of_memory && !reader->stream->failed;) {
        const FacetBatch free_batch = reader->welding;
        reader->welding = reader->decoded;
        reader->decoded = free_batch;
        more = reader->left > 0;
        parallel_for(more ? 2 : 1, run_stage, reader);
    }
    return !reader->out_of_memory && !reader->stream->failed;
}

// Tells a facet that the count leaves out from padding: it has a unit normal or none, and an area.
static bool facet_follows(Stream *stream) {
    if (!stream_need(stream, STL_FACET_SIZE)) {
        return false;
    }
    const float length = glms_vec3_norm(vector_at(stream->at));
    const vec3s origin = vector_at(stream->at + 12);
    const vec3s area = glms_vec3_cross(glms_vec3_sub(vector_at(stream->at + 24), origin),
                                       glms_vec3_sub(vector_at(stream->at + 36), origin));
    return (length == 0 || fabsf(length - 1) < 0.01F) && glms_vec3_norm(area) > 0;
}

static bool read_body(Reader *reader, size_t declared) {
    Stream *stream = reader->stream;
    const size_t present = stream_remaining(stream) / STL_FACET_SIZE;
    const bool whole = stream_remaining(stream) % STL_FACET_SIZE == 0;
    if (declared > present && !whole) {
        return STREAM_FAIL(stream,
                           "the file is cut short, or is not STL: it has %zu of %zu triangles",
                           present, declared);
    }
    size_t count = declared == 0 || declared > present ? present : declared;
    const size_t batch = present < BATCH_FACETS ? present + 1 : BATCH_FACETS;
    reader->decoded.facets = calloc(batch, sizeof(Facet));
    reader->welding.facets = calloc(batch, sizeof(Facet));
    bool ok = reader->decoded.facets && reader->welding.facets &&
              solid_reserve(&reader->solid, count) && read_facets(reader, count);
    if (ok && whole && facet_follows(stream)) {
        ok = read_facets(reader, present - count);
        count = present;
    }
    if (count != declared) {
        stream_warn(stream, "the header counts %zu triangles, but the file has %zu; drawing those",
                    declared, count);
    } else if (count < present) {
        stream_warn(stream, "ignoring %zu bytes after the last triangle", stream_remaining(stream));
    }
    return ok || STREAM_FAIL_MEMORY(stream);
}

static bool set_color(void *context, size_t number, bool has_uvs, Material *material) {
    (void)number, (void)has_uvs;
    material->surface.color = ((const Reader *)context)->color;
    return true;
}

bool stl_read_binary(Model *model, Stream *stream) {
    if (!stream_need(stream, STL_HEADER_SIZE)) {
        return STREAM_FAIL(stream, "the file is cut short, or is not STL: it has no whole header");
    }
    Reader reader = {stream};
    read_comment(&reader, stream->at);
    const size_t declared = stl_declared_count(stream->at);
    stream->at += STL_HEADER_SIZE;
    bool ok = read_body(&reader, declared);
    free(reader.decoded.facets);
    free(reader.welding.facets);
    // Exporters that name a colour in the header often leave every attribute 0, which is not meant
    // as black.
    const vec3s *plain = reader.any_color && reader.any_attribute ? &reader.color : NULL;
    ok = ok && (solid_finish(&reader.solid, model, "", plain) || STREAM_FAIL_MEMORY(stream));
    solid_destroy(&reader.solid);
    return ok && parts_finish(model, stream, set_color, &reader);
}
