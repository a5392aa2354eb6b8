#include "import/ply/ply_materials.h"

#include "base/files/locate.h"
#include "image/srgb.h"

static float fraction(const PlyElement *element, const PlyRecord *record, PlyRole role,
                      double highest) {
    const bool integer = element->types[role] < PLY_FLOAT;
    const double full = integer && highest > 255 ? 65535 : integer || highest > 1.5 ? 255 : 1;
    return (float)fmin(fmax(record->values[role] / full, 0), 1);
}

static vec3s color_of(const PlyElement *element, const PlyRecord *record, PlyRole red,
                      vec3s color) {
    const double *values = &record->values[red];
    const double highest = fmax(values[0], fmax(values[1], values[2]));
    for (unsigned i = 0; element->types[red] && i < 3; i++) {
        color.raw[i] = srgb_to_linear(fraction(element, record, red + i, highest));
    }
    return color;
}

bool ply_materials_add(PlyMaterials *materials, const PlyElement *element,
                       const PlyRecord *record) {
    Surface surface = material_default().surface;
    surface.color = color_of(element, record, ROLE_RED, surface.color);
    if (record->values[ROLE_SHININESS] > 0) {
        surface.specular = color_of(element, record, ROLE_SPECULAR_RED, surface.specular);
        surface.shininess = (float)fmin(fmax(record->values[ROLE_SHININESS], 1), 1e6);
    }
    // An invisible material is rarely intended, so 0 is read as opaque.
    const float opacity = fraction(element, record, ROLE_OPACITY, record->values[ROLE_OPACITY]);
    surface.opacity = opacity > 0 ? opacity : 1;
    return ARRAY_PUSH(&materials->surfaces, surface);
}

static const Texture *request_texture(const PlyMaterials *materials, const char *name) {
    char *path = NULL;
    if (locate_file(materials->path, name, &path) && !path) {
        // A missing file is still requested, so that the texture loader warns about it.
        path = locate_expected(materials->path, name);
    }
    const TextureRequest request = {.path = path,
                                    .use = material_slot_use(MAP_COLOR),
                                    .optional = true,
                                    .named_by = materials->path};
    const Texture *texture = path ? texture_set_request(materials->textures, &request) : NULL;
    free(path);
    return texture;
}

bool ply_material(void *context, size_t number, bool has_uvs, Material *material) {
    const PlyMaterials *materials = context;
    const bool textured = number < materials->texture_count;
    const size_t surface = textured ? 0 : number - materials->texture_count;
    if (surface < materials->surfaces.count) {
        material->surface = materials->surfaces.items[surface];
    }
    if (!textured || !has_uvs) {
        return true;
    }
    material->surface.color = VEC3(1, 1, 1);
    material->maps[MAP_COLOR].texture =
        request_texture(materials, materials->texture_names->items[number]);
    return material->maps[MAP_COLOR].texture != NULL;
}
