#include "import/3mf/layers.h"

#include "image/srgb.h"

typedef struct {
    const LayerStack *stack;
    const Document *document;
    Image images[MAX_LAYERS];
    int size[2], margin[2]; // The result has a margin on both sides of an axis that is not tiled.
    float linear[256];
} Baker;

// These are the equations of chapter 5 of the 3MF Materials and Properties Extension.
vec4s layers_blend(const LayerStack *stack, const vec4s *colors) {
    const size_t first = stack->on_material;
    if (first == stack->count) {
        return glms_vec4(glms_vec3(colors[0]), 0);
    }
    vec4s sum = colors[first];
    sum.w = stack->on_material && !stack->layers[first].multiplies ? sum.w : 1;
    for (size_t i = first + 1; i < stack->count; i++) {
        const vec4s opaque = glms_vec4(glms_vec3(colors[i]), 1);
        sum = stack->layers[i].multiplies ? glms_vec4_mul(sum, colors[i])
                                          : glms_vec4_lerp(sum, opaque, colors[i].w);
    }
    if (!stack->on_material) {
        return glms_vec4(glms_vec3(sum), 1);
    }
    return glms_vec4(glms_vec3_lerp(glms_vec3(colors[0]), glms_vec3(sum), sum.w), sum.w);
}

// `at` is in the texels of the result, not counting its margins.
static vec4s sample_layer(const Baker *baker, size_t index, const int at[2]) {
    const Layer *layer = &baker->stack->layers[index];
    const Image *image = &baker->images[index];
    const vec4s plain = {{layer->color[0], layer->color[1], layer->color[2], layer->color[3]}};
    if (!image->pixels) {
        return plain;
    }
    const Resource *texture = &baker->document->resources.items[layer->texture];
    int texel[2];
    for (int i = 0; i < 2; i++) {
        const int size = baker->size[i];
        if (texture->untiled[i] && (at[i] < 0 || at[i] >= size)) {
            return plain;
        }
        const int inside = at[i] < 0 ? 0 : at[i] >= size ? size - 1 : at[i];
        texel[i] = (int)((inside + 0.5) * (i ? image->height : image->width) / size);
    }
    const uint8_t *pixel = image_pixel(image, texel[0], texel[1]);
    return (vec4s){{baker->linear[pixel[0]], baker->linear[pixel[1]], baker->linear[pixel[2]],
                    (float)pixel[3] / 255}};
}

// TGA is the simplest format that the texture loader decodes.
static bool write_tga(const Baker *baker, const BakeRequest *request, int width, int height,
                      Buffer *baked) {
    enum { TRUE_COLOR = 2, TOP_ROW_FIRST = 0x20, ALPHA_BITS = 8 };
    const uint8_t header[18] = {[2] = TRUE_COLOR,          [12] = (uint8_t)width,
                                (uint8_t)(width >> 8),     (uint8_t)height,
                                (uint8_t)(height >> 8),    32,
                                TOP_ROW_FIRST | ALPHA_BITS};
    if (!buffer_reserve(baked, sizeof header + (size_t)width * (size_t)height * 4)) {
        return false;
    }
    buffer_append(baked, header, sizeof header);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const int at[2] = {x - baker->margin[0], y - baker->margin[1]};
            vec4s colors[MAX_LAYERS] = {0};
            for (size_t i = 0; i < baker->stack->count; i++) {
                colors[i] = sample_layer(baker, i, at);
            }
            const vec4s color = layers_blend(baker->stack, colors);
            uint8_t bgra[4];
            for (int i = 0; i < 4; i++) {
                const float value =
                    i < 3 ? srgb_from_linear(color.raw[2 - i])
                          : glm_lerp(request->bare_alpha, request->covered_alpha, color.w);
                bgra[i] = (uint8_t)(value * 255 + 0.5F);
            }
            buffer_append(baked, bgra, sizeof bgra);
        }
    }
    return true;
}

static bool spend(size_t *budget, size_t texels, Error *error) {
    if (texels > *budget) {
        return FAIL(error, STATUS_INPUT, "they are over the limit on blended texels");
    }
    *budget -= texels;
    return true;
}

static bool decode_layers(Baker *baker, const BakeRequest *request, size_t *budget, Error *error) {
    for (size_t i = 0; i < baker->stack->count; i++) {
        const Buffer *file = request->files[i];
        Image *image = &baker->images[i];
        if (file && !(spend(budget, image_measure(buffer_text(file), file->size) / 4, error) &&
                      image_decode(image, buffer_text(file), file->size, "a layer", error))) {
            return false;
        }
        baker->size[0] = image->width > baker->size[0] ? image->width : baker->size[0];
        baker->size[1] = image->height > baker->size[1] ? image->height : baker->size[1];
    }
    return true;
}

bool layers_bake(const LayerStack *stack, const Document *document, const BakeRequest *request,
                 size_t *budget, Buffer *baked, Sampling *sampling, Error *error) {
    Baker baker = {stack, document, .size = {1, 1}};
    for (int i = 0; i < 256; i++) {
        baker.linear[i] = srgb_to_linear((float)i / 255);
    }
    bool ok = decode_layers(&baker, request, budget, error);
    int full[2];
    for (int i = 0; i < 2; i++) {
        // A wide margin keeps the picture from leaking into the edges of the smaller mipmaps.
        baker.margin[i] = request->top->untiled[i] ? 1 + baker.size[i] / 8 : 0;
        full[i] = baker.size[i] + 2 * baker.margin[i];
    }
    ok = ok && image_check_size(full[0], full[1], error) &&
         spend(budget, (size_t)full[0] * (size_t)full[1], error) &&
         (write_tga(&baker, request, full[0], full[1], baked) || FAIL_MEMORY(error));
    for (int i = 0; ok && i < 2; i++) {
        sampling->scale.raw[i] = (float)baker.size[i] / (float)full[i];
        sampling->offset.raw[i] = (float)baker.margin[i] / (float)full[i];
    }
    for (size_t i = 0; i < stack->count; i++) {
        image_destroy(&baker.images[i]);
    }
    return ok;
}
