// Converts assimp's materials, which are lists of loosely defined properties, to gnomon's.
#include "import/assimp/convert.h"

#include "base/files/path.h"
#include "image/srgb.h"

#include <stdio.h>

typedef const struct aiMaterial *Source;

typedef struct {
    enum aiTextureType type; // aiTextureType_NONE if there is no such map
    struct aiString file;
} SourceMap;

// assimp's AI_MATKEY_ macros expand to the key, the type and the index.
static bool get_floats(Source source, const char *key, unsigned type, unsigned index, float *values,
                       unsigned count) {
    float found[5] = {0};
    unsigned got = count;
    bool ok = assimp.GetMaterialFloatArray(source, key, type, index, found, &got) == AI_SUCCESS &&
              got == count;
    for (unsigned i = 0; i < count; i++) {
        ok = ok && isfinite(found[i]);
    }
    if (ok) {
        memcpy(values, found, count * sizeof *values);
    }
    return ok;
}

static float get_float(Source source, const char *key, unsigned type, unsigned index,
                       float fallback) {
    get_floats(source, key, type, index, &fallback, 1);
    return fallback;
}

static int get_int(Source source, const char *key, unsigned type, unsigned index, int fallback) {
    int value = 0;
    unsigned count = 1;
    return assimp.GetMaterialIntegerArray(source, key, type, index, &value, &count) == AI_SUCCESS
               ? value
               : fallback;
}

static vec3s get_color(const Import *import, Source source, const char *key, unsigned type,
                       unsigned index, vec3s fallback) {
    vec3s color;
    if (!get_floats(source, key, type, index, color.raw, 3)) {
        return fallback;
    }
    for (int i = 0; i < 3; i++) {
        const float value = fmaxf(color.raw[i], 0);
        color.raw[i] = import->format->srgb_materials ? srgb_to_linear(fminf(value, 1)) : value;
    }
    return color;
}

static bool is_black(vec3s color) {
    return glms_vec3_max(color) <= 0;
}

static SourceMap map_of_type(Source source, enum aiTextureType type) {
    SourceMap map = {type};
    // assimp gives the name "$texture_dummy" to a skin texture that the file does not name.
    if (assimp.GetMaterialString(source, AI_MATKEY_TEXTURE(type, 0), &map.file) != AI_SUCCESS ||
        !map.file.data[0] || strstr(map.file.data, "$texture_dummy")) {
        return (SourceMap){aiTextureType_NONE};
    }
    return map;
}

static SourceMap map_for_slot(Source source, MapSlot slot) {
    static const enum aiTextureType TYPES[MAP_COUNT][3] = {
        [MAP_COLOR] = {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE},
        [MAP_SPECULAR] = {aiTextureType_SPECULAR},
        [MAP_EMISSIVE] = {aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE},
        [MAP_OPACITY] = {aiTextureType_OPACITY},
        [MAP_NORMAL] = {aiTextureType_NORMAL_CAMERA, aiTextureType_NORMALS, aiTextureType_HEIGHT},
        [MAP_OCCLUSION] = {aiTextureType_AMBIENT_OCCLUSION},
        [MAP_METALLIC] = {aiTextureType_METALNESS},
        [MAP_ROUGHNESS] = {aiTextureType_DIFFUSE_ROUGHNESS},
    };
    SourceMap map = {aiTextureType_NONE};
    for (int i = 0; !map.type && i < 3 && TYPES[slot][i]; i++) {
        map = map_of_type(source, TYPES[slot][i]);
    }
    return map;
}

unsigned import_uv_set(const struct aiMaterial *material) {
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        const SourceMap map = map_for_slot(material, slot);
        if (map.type) {
            const int set = get_int(material, AI_MATKEY_UVWSRC(map.type, 0), 0);
            return set > 0 && set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? (unsigned)set : 0;
        }
    }
    return 0;
}

static Wrap wrap_of(int mode) {
    return mode == aiTextureMapMode_Wrap     ? WRAP_REPEAT
           : mode == aiTextureMapMode_Mirror ? WRAP_MIRROR
                                             : WRAP_CLAMP;
}

static Sampling sampling_of(Source source, enum aiTextureType type) {
    float transform[5] = {0, 0, 1, 1, 0};
    get_floats(source, AI_MATKEY_UVTRANSFORM(type, 0), transform, 5);
    // assimp rotates a texture about its centre, so the offset has to compensate.
    const vec2s center = {{0.5F, 0.5F}};
    const vec2s shift = glms_vec2_sub(center, glms_vec2_rotate(center, transform[4]));
    return (Sampling){
        .offset = {{transform[0] + shift.x, transform[1] + shift.y}},
        .scale = {{transform[2], transform[3]}},
        .turn = transform[4],
        .wrap = {
            wrap_of(get_int(source, AI_MATKEY_MAPPINGMODE_U(type, 0), aiTextureMapMode_Wrap)),
            wrap_of(get_int(source, AI_MATKEY_MAPPINGMODE_V(type, 0), aiTextureMapMode_Wrap))}};
}

static const char *base_name(const char *path) {
    const char *name = path_name(path);
    const char *backslash = strrchr(name, '\\');
    return backslash ? backslash + 1 : name;
}

// Finds an embedded image. A material refers to it either as "*index" or by its original file name.
static bool find_embedded(const struct aiScene *scene, const char *name, unsigned *index) {
    if (name[0] == '*') {
        *index = (unsigned)strtoul(name + 1, NULL, 10);
        return *index < scene->mNumTextures;
    }
    for (int full_path = 1; full_path >= 0; full_path--) {
        for (*index = 0; *index < scene->mNumTextures; ++*index) {
            const char *file = scene->mTextures[*index]->mFilename.data;
            if (full_path ? strcmp(file, name) == 0
                          : strcmp(base_name(file), base_name(name)) == 0) {
                return true;
            }
        }
    }
    return false;
}

// Writes an uncompressed image as a TGA file. assimp's texels are BGRA from the top row down, so
// they only need an 18-byte header.
static void write_tga(Buffer *reply, const struct aiTexture *texture) {
    const unsigned width = texture->mWidth < UINT16_MAX ? texture->mWidth : UINT16_MAX;
    const unsigned height = texture->mHeight < UINT16_MAX ? texture->mHeight : UINT16_MAX;
    const uint8_t header[18] = {[2] = 2,
                                [12] = (uint8_t)width,
                                (uint8_t)(width >> 8),
                                (uint8_t)height,
                                (uint8_t)(height >> 8),
                                32,
                                0x28};
    const uint64_t size = sizeof header + (uint64_t)width * height * sizeof *texture->pcData;
    buffer_append(reply, &size, sizeof size);
    buffer_append(reply, header, sizeof header);
    buffer_append(reply, texture->pcData, size - sizeof header);
}

// If the map's image is embedded, sets *image as for ReplyMap.image, and writes the image to the
// reply unless it is already there.
static bool write_embedded_image(Import *import, const SourceMap *map, uint32_t *image) {
    unsigned index;
    if (!map->type || !find_embedded(import->scene, map->file.data, &index)) {
        return true;
    }
    size_t number = import->images.count;
    const Hash key = HASH_VALUE(0, index);
    if (!hash_map_find(&import->images, key, &number)) {
        if (!hash_map_add(&import->images, key, number)) {
            return false;
        }
        const struct aiTexture *texture = import->scene->mTextures[index];
        char name[32];
        snprintf(name, sizeof name, "textures[%u]", index);
        reply_start(&import->reply, RECORD_IMAGE, name);
        if (texture->mHeight > 0) {
            write_tga(&import->reply, texture);
        } else {
            reply_put(&import->reply, texture->pcData, texture->mWidth);
        }
    }
    *image = (uint32_t)number + 1;
    return true;
}

static void read_phong(const Import *import, Source source, const SourceMap *maps,
                       Surface *surface) {
    const vec3s black = VEC3(0, 0, 0);
    surface->color = get_color(import, source, AI_MATKEY_COLOR_DIFFUSE, surface->color);
    surface->emissive = get_color(import, source, AI_MATKEY_COLOR_EMISSIVE, black);
    // Exporters disagree on whether 0 means transparent or opaque. Invisible materials are rarely
    // intended, so 0 is read as opaque.
    const float opacity = get_float(source, AI_MATKEY_OPACITY, 1);
    surface->opacity = opacity > 0 ? fminf(opacity, 1) : 1;
    const float bump = get_float(source, AI_MATKEY_BUMPSCALING, 1);
    surface->normal_strength = bump != 0 ? bump : 1;

    const int shading = get_int(source, AI_MATKEY_SHADING_MODEL, aiShadingMode_Blinn);
    const float shininess = get_float(source, AI_MATKEY_SHININESS, 0);
    if (shininess > 0 && shading != aiShadingMode_Gouraud && shading != aiShadingMode_Flat) {
        const vec3s specular = maps[MAP_SPECULAR].type
                                   ? VEC3(1, 1, 1)
                                   : get_color(import, source, AI_MATKEY_COLOR_SPECULAR, black);
        const float strength = get_float(source, AI_MATKEY_SHININESS_STRENGTH, 1);
        surface->specular = glms_vec3_scale(specular, glm_clamp_zo(strength));
        surface->shininess = fmaxf(shininess, 1);
    }
    surface->shading = shading == aiShadingMode_NoShading ? SHADING_UNLIT : surface->shading;
}

// Makes the surface PBR if the material has a metallic factor, a metalness map or a roughness map.
// A roughness factor is not enough, because assimp derives one from any FBX material's shininess.
static void read_pbr(const Import *import, Source source, SourceMap *maps, Surface *surface) {
    SourceMap *metal = &maps[MAP_METALLIC];
    SourceMap *rough = &maps[MAP_ROUGHNESS];
    const float metallic = get_float(source, AI_MATKEY_METALLIC_FACTOR, -1);
    if (metallic < 0 && !metal->type && !rough->type) {
        return;
    }
    surface->shading = SHADING_PBR;
    surface->color = get_color(import, source, AI_MATKEY_BASE_COLOR, surface->color);
    surface->metallic = glm_clamp_zo(metallic);
    surface->roughness =
        glm_clamp_zo(get_float(source, AI_MATKEY_ROUGHNESS_FACTOR, surface->roughness));
    surface->metallic = metal->type ? 1 : surface->metallic;
    surface->roughness = rough->type ? 1 : surface->roughness;
    // One picture in both slots is packed as in glTF.
    if (metal->type && strcmp(metal->file.data, rough->file.data) == 0) {
        maps[MAP_METALLIC_ROUGHNESS] = *rough;
        *metal = *rough = (SourceMap){aiTextureType_NONE};
    }
}

// Whether this is a name that assimp's importers give to a default material that they generate.
static bool is_generated_name(const char *name) {
    return !*name || strcmp(name, AI_DEFAULT_MATERIAL_NAME) == 0 || strcmp(name, "%%%DEFAULT") == 0;
}

// Whether the material looks like an importer's default. Each importer uses a different light grey.
static bool is_default_gray(Source source, const Surface *surface) {
    float color[3] = {1, 1, 1};
    get_floats(source, AI_MATKEY_COLOR_DIFFUSE, color, 3);
    return color[0] == color[1] && color[1] == color[2] && color[0] >= 0.3F &&
           surface->opacity == 1 && is_black(surface->emissive) && surface->shading != SHADING_PBR;
}

static Surface surface_of(const Import *import, Source source, SourceMap *maps, bool generated,
                          bool colored) {
    Surface surface = material_default().surface;
    read_phong(import, source, maps, &surface);
    read_pbr(import, source, maps, &surface);
    if (generated && is_default_gray(source, &surface)) {
        surface = material_default().surface;
    }
    // In these formats a map replaces its colour instead of multiplying it, and the colour is often
    // left grey or black.
    if (maps[MAP_COLOR].type || (generated && colored)) {
        surface.color = VEC3(1, 1, 1);
    }
    if (maps[MAP_EMISSIVE].type) {
        surface.emissive = VEC3(1, 1, 1);
    }
    // Collada's constant shading shows the emission and nothing else.
    if (surface.shading == SHADING_UNLIT && !is_black(surface.emissive)) {
        surface.shading = SHADING_BLINN_PHONG;
        surface.color = surface.specular = VEC3(0, 0, 0);
    }
    return surface;
}

bool import_write_material(Import *import, unsigned index, bool colored, uint32_t *number) {
    Source source = import->scene->mMaterials[index];
    struct aiString name = {0};
    assimp.GetMaterialString(source, AI_MATKEY_NAME, &name);
    const bool generated = is_generated_name(name.data);
    const unsigned variant[] = {index, generated && colored};
    const Hash key = HASH_VALUE(0, variant);
    size_t found = import->materials.count;
    const bool already_written = hash_map_find(&import->materials, key, &found);
    *number = (uint32_t)found;
    if (already_written) {
        return true;
    }

    SourceMap maps[MAP_COUNT];
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        maps[slot] = map_for_slot(source, slot);
    }
    const Surface surface = surface_of(import, source, maps, generated, colored);
    ReplyMap replies[MAP_COUNT] = {0};
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        replies[slot].sampling = sampling_of(source, maps[slot].type);
        if (!write_embedded_image(import, &maps[slot], &replies[slot].image)) {
            return false;
        }
    }
    reply_start(&import->reply, RECORD_MATERIAL, generated ? "" : name.data);
    reply_put(&import->reply, &surface, sizeof surface);
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        reply_put(&import->reply, &replies[slot], sizeof replies[slot]);
        reply_put_text(&import->reply, maps[slot].file.data);
    }
    return hash_map_add(&import->materials, key, found);
}
