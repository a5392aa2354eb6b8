#include "import/3mf/materials.h"

#include <stddef.h>

enum { MAX_BAKED_PICTURES = 256, MAX_BAKED_TEXELS = 1 << 27 };

// 3MF describes translucency by the light that a volume absorbs, but gnomon draws only surfaces.
static const float TRANSLUCENT_OPACITY = 0.5F;

static void apply_display(Document *document, const Recipe *recipe, Surface *surface) {
    const vec4s value = recipe->display->properties.items[recipe->display_index].value;
    if (recipe->display->kind == RESOURCE_METALLIC) {
        surface->shading = SHADING_PBR;
        surface->metallic = value.x;
        surface->roughness = value.y;
    } else if (recipe->display->kind == RESOURCE_SPECULAR) {
        // This exponent gives a highlight as wide as that of a microfacet surface (Walter 2007).
        const float alpha = fmaxf((1 - value.w) * (1 - value.w), 0.04F);
        surface->specular = glms_vec3(value);
        surface->shininess = fmaxf(2 / (alpha * alpha) - 2, 1);
    } else {
        surface->opacity = TRANSLUCENT_OPACITY;
        document_note(document, NOTE_TRANSLUCENT,
                      "translucent materials are drawn half transparent, whatever their thickness");
    }
}

// Leaves *file NULL if the texture is not in the package.
static bool read_picture(Document *document, const Resource *texture, const Buffer **file,
                         Error *error) {
    const size_t member = package_find(&document->package, texture->member, texture->path);
    if (member == NO_MEMBER) {
        document_note(document, NOTE_MISSING_TEXTURE,
                      "the texture \"%.160s\" is not in the package", texture->path);
        return true;
    }
    *file = package_read(&document->package, member, error);
    return *file != NULL;
}

// `serial` is 0 for a picture that is used as it is, and otherwise tells baked pictures apart.
static const Texture *request_texture(Materials *materials, TextureRequest request,
                                      const Resource *texture, const Buffer *file, size_t serial) {
    Buffer name = {0};
    buffer_printf(&name, "%s#%s", materials->document->path, texture->path);
    if (serial > 0) {
        buffer_printf(&name, " (blend %zu)", serial);
    }
    const Texture *requested = NULL;
    if (!name.failed) {
        document_clean_text(name.data);
        request.path = name.data;
        request.optional = true;
        request.bytes = buffer_text(file);
        request.size = file->size;
        requested = texture_set_request(materials->textures, &request);
    }
    buffer_free(&name);
    return requested;
}

// Leaves the material without maps, and with a warning, if the layers cannot be baked.
static bool add_baked_maps(Materials *materials, const LayerStack *stack, BakeRequest *request,
                           Material *material, Error *error) {
    Surface *surface = &material->surface;
    // Layers are opaque and are not metal, so the alpha holds what they leave of either quality.
    const bool is_metal = stack->on_material && surface->metallic > 0;
    const bool is_clear = stack->on_material && surface->opacity < 1;
    request->bare_alpha = is_clear ? surface->opacity : 1;
    request->covered_alpha = is_metal ? 0 : 1;
    size_t budget = materials->baked_pictures++ < MAX_BAKED_PICTURES
                        ? MAX_BAKED_TEXELS - materials->baked_texels
                        : 0;
    Buffer baked = {0};
    Sampling sampling = request->top->sampling;
    Error cause;
    const size_t before = budget;
    bool ok = true;
    if (layers_bake(stack, materials->document, request, &budget, &baked, &sampling, &cause)) {
        const TextureRequest uses[] = {
            {.use = TEXTURE_COLOR,
             .alpha = is_clear ? TEXTURE_ALPHA_BLENDED : TEXTURE_ALPHA_IGNORED},
            {.use = TEXTURE_SCALAR, .channel = CHANNEL_ALPHA}};
        for (int i = 0; ok && i < 1 + is_metal; i++) {
            Map *map = &material->maps[i ? MAP_METALLIC : MAP_COLOR];
            *map = (Map){request_texture(materials, uses[i], request->top, &baked,
                                         materials->baked_pictures),
                         sampling};
            ok = map->texture || FAIL_MEMORY(error);
        }
        surface->opacity = is_clear ? 1 : surface->opacity;
    } else {
        document_note(materials->document, NOTE_LAYERS,
                      "cannot blend layers: %s; drawing only the top texture", cause.message);
    }
    materials->baked_texels += before - budget;
    buffer_free(&baked);
    return ok;
}

static bool apply_layers(Materials *materials, const LayerStack *stack, Material *material,
                         Error *error) {
    Document *document = materials->document;
    BakeRequest request = {0};
    const Buffer *top_file = NULL;
    vec4s colors[MAX_LAYERS] = {0};
    for (size_t i = 0; i < stack->count; i++) {
        const Layer *layer = &stack->layers[i];
        colors[i] = (vec4s){{layer->color[0], layer->color[1], layer->color[2], layer->color[3]}};
        if (layer->texture != NO_ITEM) {
            const Resource *texture = &document->resources.items[layer->texture];
            if (!read_picture(document, texture, &request.files[i], error)) {
                return false;
            }
            request.top = request.files[i] ? texture : request.top;
            top_file = request.files[i] ? request.files[i] : top_file;
        }
    }
    if (!top_file) {
        material->surface.color = glms_vec3(layers_blend(stack, colors));
        return true;
    }
    material->surface.color = VEC3(1, 1, 1);
    if ((stack->count > 1 || request.top->untiled[0] || request.top->untiled[1]) &&
        !add_baked_maps(materials, stack, &request, material, error)) {
        return false;
    }
    Map *map = &material->maps[MAP_COLOR];
    if (!map->texture) {
        // Alpha only blends layers. It never makes a printed surface transparent.
        const TextureRequest use = {.use = TEXTURE_COLOR, .alpha = TEXTURE_ALPHA_IGNORED};
        *map =
            (Map){request_texture(materials, use, request.top, top_file, 0), request.top->sampling};
    }
    return map->texture || FAIL_MEMORY(error);
}

bool materials_get(Materials *materials, const Recipe *recipe, size_t *index, Error *error) {
    const size_t used = offsetof(Recipe, stack.layers) + recipe->stack.count * sizeof(Layer);
    const Hash key = hash_bytes(0, recipe, used);
    if (hash_map_find(&materials->made, key, index)) {
        return true;
    }
    Model *model = materials->model;
    Material material = material_default();
    if (recipe->display) {
        apply_display(materials->document, recipe, &material.surface);
    }
    if (recipe->stack.count > 0 && !apply_layers(materials, &recipe->stack, &material, error)) {
        return false;
    }
    material.name = arena_copy_string(&model->names, recipe->name);
    *index = model->materials.count;
    return (material.name && ARRAY_PUSH(&model->materials, material) &&
            hash_map_add(&materials->made, key, *index)) ||
           FAIL_MEMORY(error);
}
