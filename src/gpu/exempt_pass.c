// Reads the shadow atlas back for frame/exempt, and keeps its answers while the shadows last.
#include "frame/exempt.h"
#include "gpu/gpu.h"

#include <string.h>

typedef ARRAY(const Batch *) BatchList;

void exemptions_destroy(Exemptions *exemptions) {
    for (size_t i = 0; i < exemptions->marks.count; i++) {
        free(exemptions->marks.items[i]);
    }
    hash_map_free(&exemptions->index);
    free(exemptions->marks.items);
    *exemptions = (Exemptions){0};
}

const bool *exemptions_for(const Gpu *gpu, const Frame *frame, const Batch *batch) {
    const Exemptions *kept = &gpu->exemptions;
    size_t index;
    const bool found = kept->marks.count > 0 && exempt_suits(frame, batch) &&
                       hash_map_find(&kept->index, exempt_batch_hash(batch), &index);
    return found ? kept->marks.items[index] : NULL;
}

// Gives the batch marks that exempt all, unless it has some. False when memory runs out.
static bool admit(Exemptions *kept, const Frame *frame, const Batch *batch, BatchList *fresh) {
    const Hash shadows = exempt_frame_hash(frame);
    if (shadows != kept->shadows) {
        exemptions_destroy(kept);
        kept->shadows = shadows;
    }
    const Hash key = exempt_batch_hash(batch);
    size_t index = kept->marks.count;
    if (hash_map_find(&kept->index, key, &index)) {
        return true;
    }
    const size_t size = mesh_triangle_count(batch->mesh) * sizeof(bool);
    bool *marks = malloc(size + 1);
    if (!marks || !ARRAY_PUSH(&kept->marks, marks)) {
        free(marks);
        return false;
    }
    memset(marks, true, size);
    return hash_map_add(&kept->index, key, index) && ARRAY_PUSH(fresh, batch);
}

// The fresh batches have the last marks.
static bool narrow(Gpu *gpu, const Frame *frame, const Light *light, const BatchList *fresh,
                   Error *error) {
    if (!target_bind(&gpu->atlas, gpu->atlas.format, "the shadow atlas", error)) {
        return false;
    }
    const ShadowMap *map = &frame->shadow_maps.items[light->first_map];
    const View *view = &map->pass.view;
    float *depths = malloc((size_t)view->width * (size_t)view->height * sizeof *depths);
    if (!depths) {
        return FAIL_MEMORY(error);
    }
    gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
    gl.ReadPixels(map->x, map->y, view->width, view->height, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    bool **marks = gpu->exemptions.marks.items + (gpu->exemptions.marks.count - fresh->count);
    for (size_t i = 0; i < fresh->count; i++) {
        exempt_narrow(frame, light, fresh->items[i], depths, marks[i]);
    }
    free(depths);
    return true;
}

bool exempt_pass_draw(Gpu *gpu, const Frame *frame, Error *error) {
    BatchList fresh = {0};
    bool ok = true;
    for (size_t i = 0; ok && gl.is_llvmpipe && i < frame->camera.batch_count; i++) {
        const Batch *batch = &frame->batches.items[frame->camera.first_batch + i];
        ok = !exempt_suits(frame, batch) || admit(&gpu->exemptions, frame, batch, &fresh) ||
             FAIL_MEMORY(error);
    }
    for (size_t i = 0; ok && fresh.count > 0 && i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        ok = light->shadow == SHADOW_NONE || narrow(gpu, frame, light, &fresh, error);
    }
    free(fresh.items);
    return ok;
}
