// Reads the shadow atlas back for frame/exempt, and keeps its answers while the shadows last.
#include "frame/exempt.h"
#include "gpu/gpu.h"

#include <string.h>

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

static bool narrow(const Frame *frame, const Light *light, const Batch *batch, bool *marks) {
    const PixelBox area = exempt_area(frame, light, batch);
    float *depths = malloc(((size_t)area.size[0] * (size_t)area.size[1] + 1) * sizeof *depths);
    if (!depths) {
        return false;
    }
    gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
    gl.ReadPixels(area.first[0], area.first[1], area.size[0], area.size[1], GL_DEPTH_COMPONENT,
                  GL_FLOAT, depths);
    exempt_narrow(frame, light, batch, depths, marks);
    free(depths);
    return true;
}

// False when memory runs out.
static bool judge(Exemptions *kept, const Frame *frame, const Batch *batch) {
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
    for (size_t i = 0; i < frame->lights.count; i++) {
        const Light *light = &frame->lights.items[i];
        if (light->shadow != SHADOW_NONE && !narrow(frame, light, batch, marks)) {
            return false;
        }
    }
    return hash_map_add(&kept->index, key, index);
}

bool exempt_pass_draw(Gpu *gpu, const Frame *frame, Error *error) {
    for (size_t i = 0; gl.is_llvmpipe && i < frame->camera.batch_count; i++) {
        const Batch *batch = &frame->batches.items[frame->camera.first_batch + i];
        if (exempt_suits(frame, batch) && !judge(&gpu->exemptions, frame, batch)) {
            return FAIL_MEMORY(error);
        }
    }
    return true;
}
