// Gives meaning to the elements of a PLY file: vertices, faces, strips, edges and materials.
#include "import/ply/ply.h"

#include "import/indexed.h"
#include "import/ply/ply_materials.h"

#include <endian.h>
#include <string.h>

typedef struct {
    Stream *stream;
    PlyHeader header;
    PlyRecord record;
    PlyMaterials materials;
    size_t surface_count; // as the header declares
    Indexed indexed;
    ARRAY(double) vertex_materials;
    ARRAY(uint32_t) corners; // of the current face
    ARRAY(vec2s) uvs;
} Reader;

static vec4s color_of(const PlyElement *element, const double *values) {
    vec4s color = {{0, 0, 0, -1}};
    if (element->types[ROLE_RED]) {
        for (unsigned i = 0; i < (element->types[ROLE_ALPHA] ? 4 : 3); i++) {
            const double value = values[ROLE_RED + i];
            // Bytes that are declared as signed are still meant to reach 255.
            const bool wrapped = value < 0 && element->types[ROLE_RED + i] == PLY_INT8;
            color.raw[i] = (float)(wrapped ? value + 256 : value);
        }
        color.w = isnan(color.w) ? -1 : color.w;
        return color;
    }
    if (element->types[ROLE_SPLAT_RED]) {
        // A Gaussian splat stores its mean colour as the first coefficient of spherical harmonics,
        // whose basis function is 1 / (2 sqrt(pi)).
        for (unsigned i = 0; i < 3; i++) {
            color.raw[i] = glm_clamp_zo((float)(0.5 + 0.28209479177 * values[ROLE_SPLAT_RED + i]));
        }
        return color;
    }
    return NO_COLOR;
}

static bool add_vertex(Reader *reader, const PlyElement *element) {
    const double *values = reader->record.values;
    const PlyType *types = element->types;
    if (types[ROLE_MATERIAL] && !ARRAY_PUSH(&reader->vertex_materials, values[ROLE_MATERIAL])) {
        return STREAM_FAIL_MEMORY(reader->stream);
    }
    return indexed_add_vertex(
        &reader->indexed, &values[ROLE_X], types[ROLE_NX] ? &values[ROLE_NX] : NULL,
        types[ROLE_U] && types[ROLE_V] ? &values[ROLE_U] : NULL, color_of(element, values));
}

// Returns a face's number in PlyMaterials. A negative texture or material means none.
static uint32_t material_of(Reader *reader, const PlyElement *element, uint32_t first_corner) {
    const size_t textures = reader->materials.texture_count;
    const double texture = reader->record.values[ROLE_TEXTURE];
    if (texture >= 0 && texture < (double)textures) {
        return (uint32_t)texture;
    }
    if (texture > 0) {
        stream_warn(reader->stream, "a face names texture %.0f, of only %zu; drawing without it",
                    texture, textures);
    }
    double material = reader->record.values[ROLE_MATERIAL];
    if (!element->types[ROLE_MATERIAL] && first_corner < reader->vertex_materials.count) {
        material = reader->vertex_materials.items[first_corner];
    }
    const double count = (double)reader->surface_count;
    if (material >= count && count > 0) {
        stream_warn(reader->stream, "a face names material %.0f, of only %.0f; using the default",
                    material, count);
    }
    return (uint32_t)(textures + (size_t)(material >= 0 && material < count ? material : count));
}

// Adds a polygon, a line or a point. `uvs` has two numbers for each corner, or is NULL.
static bool add_corners(Reader *reader, const PlyElement *element, const double *indices,
                        size_t count, const double *uvs) {
    if (count == 0) {
        return true;
    }
    if (!ARRAY_RESERVE(&reader->corners, count) || !ARRAY_RESERVE(&reader->uvs, count)) {
        return STREAM_FAIL_MEMORY(reader->stream);
    }
    uint32_t *corners = reader->corners.items;
    for (size_t i = 0; i < count; i++) {
        if (!stream_to_index(reader->stream, indices[i], "vertex index", &corners[i])) {
            return false;
        }
        if (uvs) {
            reader->uvs.items[i] = indexed_uv(&reader->indexed, &uvs[2 * i]);
        }
    }
    const IndexedFace face = {corners, (uint32_t)count, uvs ? reader->uvs.items : NULL,
                              color_of(element, reader->record.values),
                              material_of(reader, element, corners[0])};
    return indexed_add_face(&reader->indexed, &face);
}

static bool add_face(Reader *reader, const PlyElement *element) {
    const PlyList *indices = &reader->record.indices;
    const PlyList *uvs = &reader->record.corner_uvs;
    const bool has_uvs = uvs->count == 2 * indices->count;
    if (!has_uvs && uvs->count > 0) {
        stream_warn(reader->stream, "a face has not two UV numbers for each corner; ignoring them");
    }
    return add_corners(reader, element, indices->items, indices->count,
                       has_uvs ? uvs->items : NULL);
}

// An index of -1 starts a new strip, and a repeated one turns a corner without drawing anything.
static bool add_strips(Reader *reader, const PlyElement *element) {
    const PlyList *indices = &reader->record.indices;
    size_t length = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < indices->count; i++) {
        const double index = indices->items[i];
        length = index == -1 || index == UINT32_MAX ? 0 : length + 1;
        if (length >= 3) {
            const size_t turned = 1 - length % 2;
            const double at[] = {indices->items[i - 2 + turned], indices->items[i - 1 - turned],
                                 index};
            ok = at[0] == at[1] || at[1] == at[2] || at[2] == at[0] ||
                 add_corners(reader, element, at, 3, NULL);
        }
    }
    return ok;
}

// An edge is a pair of vertices, or a list that makes a path.
static bool add_edge(Reader *reader, const PlyElement *element) {
    const PlyList *path = &reader->record.indices;
    bool ok = element->types[ROLE_INDICES] ||
              add_corners(reader, element, &reader->record.values[ROLE_FROM], 2, NULL);
    for (size_t i = 1; ok && i < path->count; i++) {
        ok = add_corners(reader, element, &path->items[i - 1], 2, NULL);
    }
    return ok;
}

static bool add_record(Reader *reader, const PlyElement *element) {
    switch (element->kind) {
    case ELEMENT_VERTEX:
        return add_vertex(reader, element);
    case ELEMENT_FACE:
        return add_face(reader, element);
    case ELEMENT_STRIPS:
        return add_strips(reader, element);
    case ELEMENT_EDGE:
        return add_edge(reader, element);
    case ELEMENT_MATERIAL:
        return ply_materials_add(&reader->materials, element, &reader->record) ||
               STREAM_FAIL_MEMORY(reader->stream);
    case ELEMENT_OTHER:
        break;
    }
    return true;
}

// Whether each face is only a byte and that many 32-bit indices, as in nearly all large files.
static bool has_plain_faces(const Reader *reader, const PlyElement *element) {
    const PlyType type = element->types[ROLE_INDICES];
    return element->kind == ELEMENT_FACE && reader->header.encoding != PLY_TEXT &&
           element->properties.count == 1 && element->properties.items[0].count_type == PLY_UINT8 &&
           (type == PLY_INT32 || type == PLY_UINT32) && reader->vertex_materials.count == 0 &&
           reader->indexed.face_colors.count == 0;
}

static inline uint32_t word_at(const char *bytes, bool big_endian) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return big_endian ? be32toh(word) : le32toh(word);
}

// Copies plain faces for as long as they are triangles, are in memory and have room. Returns how
// many.
static uint32_t copy_triangles(Reader *reader, uint32_t most) {
    enum { SIZE = 1 + 3 * sizeof(uint32_t) };
    Stream *stream = reader->stream;
    Indexed *indexed = &reader->indexed;
    const bool big_endian = reader->header.encoding == PLY_BIG_ENDIAN;
    const size_t room = (indexed->corners.capacity - indexed->corners.count) / 3;
    const char *at = stream->at;
    uint32_t done = 0;
    for (; done < most && done < room && stream->end - at >= SIZE && *at == 3; done++, at += SIZE) {
        uint32_t *corners = &indexed->corners.items[indexed->corners.count + 3 * (size_t)done];
        corners[0] = word_at(at + 1, big_endian);
        corners[1] = word_at(at + 5, big_endian);
        corners[2] = word_at(at + 9, big_endian);
    }
    stream->at = at;
    indexed->corners.count += 3 * (size_t)done;
    indexed->face_count += done;
    return done;
}

// Whether each vertex is only x, y and z as floats, as in most large files.
static bool has_plain_vertices(const Reader *reader, const PlyElement *element) {
    bool plain = element->kind == ELEMENT_VERTEX && reader->header.encoding != PLY_TEXT &&
                 element->properties.count == 3;
    for (unsigned i = 0; plain && i < 3; i++) {
        const PlyProperty *property = &element->properties.items[i];
        plain =
            property->role == ROLE_X + i && property->type == PLY_FLOAT && !property->count_type;
    }
    return plain;
}

// Copies plain vertices for as long as they are in memory and have room. Returns how many.
static uint32_t copy_vertices(Reader *reader, uint32_t most) {
    enum { SIZE = 3 * sizeof(float) };
    Stream *stream = reader->stream;
    Indexed *indexed = &reader->indexed;
    const bool big_endian = reader->header.encoding == PLY_BIG_ENDIAN;
    const size_t room = indexed->positions.capacity - indexed->positions.count;
    uint32_t done = 0;
    for (; done < most && done < room && stream->end - stream->at >= SIZE; done++) {
        double position[3];
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++, stream->at += sizeof(float)) {
            float value;
            memcpy(&value, &(uint32_t){word_at(stream->at, big_endian)}, sizeof value);
            position[i] = value;
        }
        const vec3s local = local_position(indexed->model, &indexed->has_origin, position);
        indexed->not_finite += !is_finite_vector(local);
        indexed->positions.items[indexed->positions.count++] = local;
    }
    return done;
}

// Reserves room for the element, but never for more than the rest of the file could hold.
static bool reserve(Reader *reader, const PlyElement *element) {
    Indexed *indexed = &reader->indexed;
    const size_t most = stream_remaining(reader->stream) / 6;
    const size_t count = element->count < most ? element->count : most;
    const bool integers = element->types[ROLE_RED] && element->types[ROLE_RED] < PLY_FLOAT;
    if (element->kind == ELEMENT_VERTEX) {
        indexed->colors.integers = integers;
        return ARRAY_RESERVE(&indexed->positions, count) &&
               (!element->types[ROLE_NX] || ARRAY_RESERVE(&indexed->normals, count)) &&
               (!element->types[ROLE_RED] || ARRAY_RESERVE(&indexed->colors, count));
    }
    indexed->face_colors.integers |=
        integers && element->kind != ELEMENT_EDGE && element->kind != ELEMENT_MATERIAL;
    indexed->lines.colors.integers |= integers && element->kind == ELEMENT_EDGE;
    return element->kind != ELEMENT_FACE || ARRAY_RESERVE(&indexed->corners, 3 * count);
}

static bool read_element(Reader *reader, const PlyElement *element) {
    if (element->count == 0 || element->properties.count == 0) {
        return true;
    }
    memset(reader->record.values, 0, sizeof reader->record.values);
    const bool plain_faces = has_plain_faces(reader, element);
    const bool plain_vertices = has_plain_vertices(reader, element);
    bool ok = element->kind == ELEMENT_OTHER || reserve(reader, element) ||
              STREAM_FAIL_MEMORY(reader->stream);
    for (uint32_t i = 0; ok && i < element->count; i++) {
        i += plain_faces ? copy_triangles(reader, element->count - i - 1) : 0;
        i += plain_vertices ? copy_vertices(reader, element->count - i - 1) : 0;
        ok =
            ply_record_read(&reader->record, reader->stream, reader->header.encoding, element, i) &&
            add_record(reader, element);
    }
    return ok;
}

// Checks that an element has what its kind needs, and warns about what will not be drawn.
static bool check_element(Stream *stream, PlyElement *element, bool has_vertices) {
    const PlyType *types = element->types;
    if (element->kind == ELEMENT_VERTEX && (has_vertices || !types[ROLE_X] || !types[ROLE_Y])) {
        return STREAM_FAIL(stream, has_vertices
                                       ? "\"vertex\" is declared twice"
                                       : "the vertices have no \"x\" and \"y\" properties");
    }
    if (types[ROLE_SPLAT_RED]) {
        stream_warn(stream, "Gaussian splats are drawn as points, without their size and opacity");
    }
    const bool has_ends = element->kind == ELEMENT_EDGE && types[ROLE_FROM] && types[ROLE_TO];
    if (element->kind != ELEMENT_VERTEX && element->kind != ELEMENT_MATERIAL &&
        !types[ROLE_INDICES] && !has_ends) {
        element->kind = ELEMENT_OTHER;
    }
    // PCL ends every file with the pose of the sensor, which is nothing to draw.
    if (element->kind == ELEMENT_OTHER && strcmp(element->name, "camera") != 0) {
        stream_warn(stream, "ignoring the \"%s\" elements", element->name);
    }
    return true;
}

static bool check_header(Reader *reader) {
    Stream *stream = reader->stream;
    const size_t line = stream->line;
    stream->line = 0;
    bool has_vertices = false;
    bool has_uvs = false;
    for (size_t i = 0; i < reader->header.elements.count; i++) {
        PlyElement *element = &reader->header.elements.items[i];
        if (element->count == 0) {
            continue;
        }
        if (!check_element(stream, element, has_vertices)) {
            return false;
        }
        const bool is_vertex = element->kind == ELEMENT_VERTEX;
        has_vertices |= is_vertex;
        has_uvs |= element->types[is_vertex ? ROLE_U : ROLE_CORNER_UVS] != PLY_NO_TYPE;
        reader->surface_count += element->kind == ELEMENT_MATERIAL ? element->count : 0;
    }
    if (!has_uvs && reader->header.textures.count > 0) {
        stream_warn(stream, "the file names a texture but has no UVs; drawing without it");
    }
    reader->materials.texture_count = has_uvs ? reader->header.textures.count : 0;
    reader->indexed.textured_materials = reader->materials.texture_count;
    stream->line = line;
    return true;
}

bool ply_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error) {
    Stream stream;
    Reader reader = {&stream, .materials = {path, textures, &reader.header.textures},
                     .indexed = {model, &stream}};
    bool ok = stream_open(&stream, path, warnings, error) &&
              ply_header_read(&reader.header, &stream) && check_header(&reader);
    for (size_t i = 0; ok && i < reader.header.elements.count; i++) {
        ok = read_element(&reader, &reader.header.elements.items[i]);
    }
    if (ok &&
        (reader.header.encoding == PLY_TEXT ? stream_next_line(&stream) && stream_find_word(&stream)
                                            : stream_remaining(&stream) > strlen("\r\n"))) {
        stream_warn(&stream, "ignoring what follows the last element that the header counts");
    }
    ok = ok && indexed_build(&reader.indexed) &&
         parts_finish(model, &stream, ply_material, &reader.materials);
    ply_header_destroy(&reader.header);
    ply_record_destroy(&reader.record);
    indexed_destroy(&reader.indexed);
    free(reader.materials.surfaces.items);
    free(reader.vertex_materials.items);
    free(reader.corners.items);
    free(reader.uvs.items);
    return stream_close(&stream, ok);
}
