// A triangle with a single property is treated as multi-properties with one layer.
#include "import/3mf/appearance.h"

#include <string.h>

// One layer of one triangle.
typedef struct {
    const Resource *group;
    const Resource *texture; // Or NULL.
    const Property *corners[3];
    bool multiplies;
} Source;

static const Layer WHITE = {NO_ITEM, {1, 1, 1, 1}};

static bool is_material(const Resource *group) {
    return group->kind == RESOURCE_BASES || group->kind == RESOURCE_COMPOSITES;
}

static bool find_source(const Document *document, const Resource *group, const uint32_t indices[3],
                        Source *source) {
    if (!group || group->kind > RESOURCE_COORDINATES) {
        return false;
    }
    *source = (Source){group};
    for (int i = 0; i < 3; i++) {
        // Materials form no gradients, so the first corner's applies to the whole triangle.
        const uint32_t index = indices[is_material(group) ? 0 : i];
        if (index >= group->properties.count) {
            return false;
        }
        source->corners[i] = &group->properties.items[index];
    }
    if (group->kind != RESOURCE_COORDINATES) {
        return true;
    }
    source->texture = document_resource(document, group->member, group->source);
    return source->texture && source->texture->kind == RESOURCE_TEXTURE;
}

// Returns the number of layers, or 0 if anything that the triangle refers to does not exist.
static size_t find_sources(const Document *document, size_t member, uint32_t id,
                           const uint32_t indices[3], Source *sources) {
    const Resource *group = document_resource(document, member, id);
    if (!group || group->kind != RESOURCE_MULTI) {
        return find_source(document, group, indices, sources);
    }
    for (size_t layer = 0; layer < group->layer_count; layer++) {
        uint32_t inner[3];
        for (int i = 0; i < 3; i++) {
            const size_t at = (size_t)indices[i] * group->layer_count + layer;
            inner[i] = at < group->indices.count ? group->indices.items[at] : NO_INDEX;
        }
        if (!find_source(document, document_resource(document, member, group->layers[layer]), inner,
                         &sources[layer])) {
            return 0;
        }
        sources[layer].multiplies = group->multiplies[layer];
    }
    return group->layer_count;
}

static void find_display(Document *document, const Source *source, Recipe *recipe) {
    const uint32_t id = source->corners[0]->display;
    const Resource *display = document_resource(document, source->group->member, id);
    const size_t index = (size_t)(source->corners[0] - source->group->properties.items);
    if (display && display->kind >= RESOURCE_METALLIC && index < display->properties.count) {
        recipe->display = display;
        recipe->display_index = index;
    } else if (id != NO_INDEX) {
        document_note(document, NOTE_DISPLAY,
                      "display properties %u are textured or missing; drawing without them", id);
    }
}

// The colour that shows outside a texture which is not tiled, if no layer lies beneath it.
static vec4s object_color(const Document *document, const Object *object) {
    const uint32_t indices[] = {object->property, object->property, object->property};
    Source sources[MAX_LAYERS];
    return find_sources(document, object->member, object->group, indices, sources) > 0 &&
                   !sources[0].texture
               ? sources[0].corners[0]->value
               : glms_vec4(material_default().surface.color, 1);
}

static Layer layer_of(const Document *document, const Object *object, const Source *source,
                      bool is_first) {
    Layer layer = {NO_ITEM, .multiplies = source->multiplies};
    vec4s color = source->corners[0]->value;
    if (source->texture) {
        layer.texture = (size_t)(source->texture - document->resources.items);
        color = is_first ? object_color(document, object)
                         : glms_vec4_broadcast(source->multiplies ? 1 : 0);
    }
    memcpy(layer.color, color.raw, sizeof layer.color);
    return layer;
}

// Whether a layer can be baked into a picture that is mapped as the texture of `top` is.
static bool can_bake(const Source *source, const Source *top) {
    bool same = true;
    for (int i = 0; i < 3; i++) {
        const Property *other = source->texture ? top->corners[i] : source->corners[0];
        same &= glms_vec4_distance2(source->corners[i]->value, other->value) < 1e-8F;
    }
    return same;
}

static void use_textures(Document *document, const Object *object, const Source *sources,
                         size_t count, const Source *top, Recipe *recipe, Appearance *appearance) {
    appearance->has_uvs = true;
    for (int i = 0; i < 3; i++) {
        appearance->uvs[i] = (vec2s){{top->corners[i]->value.x, top->corners[i]->value.y}};
    }
    LayerStack *stack = &recipe->stack;
    // Vertex colours multiply a colour map anyway, so this pair needs no baking.
    const Source *other = &sources[top == sources];
    if (count == 2 && sources[1].multiplies && other->group->kind == RESOURCE_COLORS) {
        for (int i = 0; i < 3; i++) {
            appearance->colors[i] = glms_vec4(glms_vec3(other->corners[i]->value), 1);
        }
        stack->layers[stack->count++] = layer_of(document, object, top, top == sources);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const bool fits = can_bake(&sources[i], top);
        if (!fits) {
            document_note(document, NOTE_LAYERS, "object %u %s", object->id,
                          sources[i].texture
                              ? "layers textures that are mapped differently; drawing the top one"
                              : "layers a texture and a gradient; using one colour a triangle");
        }
        if (fits || !sources[i].texture) {
            stack->layers[stack->count] = layer_of(document, object, &sources[i], !stack->count);
            stack->count++;
        }
    }
}

static void use_colors(const Source *sources, size_t count, Recipe *recipe,
                       Appearance *appearance) {
    LayerStack *stack = &recipe->stack;
    stack->count = count;
    for (int corner = 0; corner < 3; corner++) {
        vec4s colors[MAX_LAYERS];
        for (size_t i = 0; i < count; i++) {
            stack->layers[i].multiplies = sources[i].multiplies;
            colors[i] = sources[i].corners[corner]->value;
        }
        appearance->colors[corner] = glms_vec4(glms_vec3(layers_blend(stack, colors)), 1);
    }
    *stack = (LayerStack){.count = 1, .layers = {WHITE}};
}

bool appearance_of(Materials *materials, const Object *object, const Triangle *triangle,
                   Appearance *appearance, Error *error) {
    Document *document = materials->document;
    *appearance = (Appearance){0};
    Recipe recipe = {.name = ""};
    Source sources[MAX_LAYERS];
    const size_t count =
        find_sources(document, object->member, triangle->group, triangle->properties, sources);
    if (count == 0) {
        if (triangle->group != NO_INDEX) {
            document_note(document, NOTE_PROPERTY,
                          "object %u names a property that group %u lacks, or that group does not "
                          "exist; using the default material",
                          object->id, triangle->group);
        }
        return materials_get(materials, &recipe, &appearance->material, error);
    }
    const Source *top = NULL;
    for (size_t i = 0; i < count; i++) {
        top = sources[i].texture ? &sources[i] : top;
    }
    recipe.stack.on_material = is_material(sources[0].group);
    recipe.name = recipe.stack.on_material ? sources[0].corners[0]->name : recipe.name;
    find_display(document, sources, &recipe);
    if (top) {
        use_textures(document, object, sources, count, top, &recipe, appearance);
    } else if (count == 1 && recipe.stack.on_material) {
        recipe.stack.layers[recipe.stack.count++] = layer_of(document, object, sources, true);
    } else {
        use_colors(sources, count, &recipe, appearance);
    }
    return materials_get(materials, &recipe, &appearance->material, error);
}
