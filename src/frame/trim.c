#include "frame/trim.h"

#include "frame/gauge.h"

#include <string.h>

typedef struct {
    const Mesh *mesh;
    const Horizon *horizon;
    Gauge to_view;
    Gauge to_sides; // negative beyond each side of the view
} Trimmer;

static Trimmer trimmer_for(const Frame *frame, const View *view, const Horizon *horizon,
                           const Batch *batch) {
    const mat4s to_view =
        view_matrix(view, instance_world(&frame->instances.items[batch->first_instance]));
    Trimmer trimmer = {batch->mesh, horizon};
    for (int i = 0; i < 4; i++) {
        const vec4s at = to_view.col[i];
        const float w = view->perspective ? at.z : at.w;
        trimmer.to_view.columns[i] = (Four){at.x, at.y, at.z};
        trimmer.to_sides.columns[i] = (Four){at.x - view->low.x * w, view->high.x * w - at.x,
                                             at.y - view->low.y * w, view->high.y * w - at.y};
    }
    return trimmer;
}

static bool is_hidden(const Trimmer *trimmer, const uint32_t corners[3]) {
    Bounds box = BOUNDS_EMPTY;
    for (int i = 0; i < 3; i++) {
        const Four at = gauge_at(&trimmer->to_view, &trimmer->mesh->positions[corners[i]]);
        box = bounds_with_point(box, VEC3(at[0], at[1], at[2]));
    }
    return horizon_hides(trimmer->horizon, box);
}

static bool keep_triangles(Frame *frame, const Trimmer *trimmer, IndexRange range) {
    if (!ARRAY_RESERVE(&frame->own_indices, range.end - range.first)) {
        return false;
    }
    const Mesh *mesh = trimmer->mesh;
    for (const uint32_t *at = mesh->indices + range.first; at < mesh->indices + range.end;
         at += 3) {
        const FourInts beyond = (gauge_at(&trimmer->to_sides, &mesh->positions[at[0]]) < 0) &
                                (gauge_at(&trimmer->to_sides, &mesh->positions[at[1]]) < 0) &
                                (gauge_at(&trimmer->to_sides, &mesh->positions[at[2]]) < 0);
        if (!four_any(beyond) && (trimmer->horizon->level_count == 0 || !is_hidden(trimmer, at))) {
            memcpy(frame->own_indices.items + frame->own_indices.count, at, 3 * sizeof *at);
            frame->own_indices.count += 3;
        }
    }
    return true;
}

static bool trim_batch(Frame *frame, const View *view, const Horizon *horizon, Batch *batch) {
    const Trimmer trimmer = trimmer_for(frame, view, horizon, batch);
    const size_t first = frame->own_indices.count;
    for (size_t i = 0; i < batch_range_count(batch); i++) {
        if (!keep_triangles(frame, &trimmer, batch_range(frame, batch, i))) {
            return false;
        }
    }
    return batch_take_indices(frame, batch, first);
}

static void trim_instances(Frame *frame, const View *view, const Horizon *horizon, Batch *batch) {
    Instance *instances = frame->instances.items + batch->first_instance;
    size_t kept = 0;
    for (size_t i = 0; i < batch->instance_count; i++) {
        if (!horizon_hides(horizon, view_bounds_of(view, batch->mesh->bounds,
                                                   instance_world(&instances[i])))) {
            instances[kept++] = instances[i];
        }
    }
    batch->instance_count = kept;
}

bool trim_pass(Frame *frame, Pass *pass, const Horizon *horizon) {
    View view = pass->view;
    view.origin = glms_vec3_zero(); // as instances have it
    // Half a pixel wider, so that rounding cannot lose a triangle.
    const vec2s rim = {{(view.high.x - view.low.x) / (float)view.width / 2,
                        (view.high.y - view.low.y) / (float)view.height / 2}};
    view.low = glms_vec2_sub(view.low, rim);
    view.high = glms_vec2_add(view.high, rim);
    size_t kept = 0;
    for (size_t i = 0; i < pass->batch_count; i++) {
        Batch batch = frame->batches.items[pass->first_batch + i];
        const bool trims = !batch.blended && batch.mesh->primitive == PRIMITIVE_TRIANGLES;
        if (trims && horizon->level_count > 0) {
            trim_instances(frame, &view, horizon, &batch);
        }
        if (trims && batch.instance_count == 1 && !trim_batch(frame, &view, horizon, &batch)) {
            return false;
        }
        if (batch.instance_count > 0 && batch_range_count(&batch) > 0) {
            frame->batches.items[pass->first_batch + kept++] = batch;
        }
    }
    pass->batch_count = kept;
    return true;
}

// NULL when memory runs out.
static void *copy_of(const void *items, size_t count, size_t item_size, size_t *capacity) {
    void *copy = calloc(count + 1, item_size);
    *capacity = count + 1;
    return copy && count > 0 ? memcpy(copy, items, count * item_size) : copy;
}

#define OWN(array)                                                                                 \
    ((array).items =                                                                               \
         copy_of((array).items, (array).count, sizeof *(array).items, &(array).capacity))

bool trim_camera(Frame *trimmed, const Frame *frame, const Horizon *horizon) {
    *trimmed = *frame;
    OWN(trimmed->batches);
    OWN(trimmed->instances);
    OWN(trimmed->ranges);
    OWN(trimmed->own_indices);
    return trimmed->batches.items && trimmed->instances.items && trimmed->ranges.items &&
           trimmed->own_indices.items && trim_pass(trimmed, &trimmed->camera, horizon);
}

void trim_destroy(Frame *trimmed) {
    free(trimmed->batches.items);
    free(trimmed->instances.items);
    free(trimmed->ranges.items);
    free(trimmed->own_indices.items);
    *trimmed = (Frame){0};
}
