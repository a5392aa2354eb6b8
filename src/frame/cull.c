#include "frame/cull.h"

#include "asset/mesh/clusters.h"

bool cull_backfaces_hidden(const Frame *frame, const View *view, const Draw *draw) {
    return draw->mesh->is_watertight && !draw_is_glass(frame, draw) &&
           frame->materials.items[draw->material].material.surface.alpha_mode == ALPHA_OPAQUE &&
           view_bounds_of(view, draw->mesh->bounds, draw->world).min.z > view->near;
}

bool frustum_cull_clusters(Frame *frame, const View *view, const Draw *draw, Batch *batch) {
    const Mesh *mesh = draw->mesh;
    if (!mesh->clusters || mesh_cluster_count(mesh) <= 2) {
        return true;
    }
    batch->culled = true;
    batch->first_range = frame->ranges.count;
    for (size_t cluster = 0; cluster < mesh_cluster_count(mesh); cluster++) {
        if (!view_frustum_intersects(view,
                                     bounds_transform(mesh->clusters[cluster], draw->world))) {
            continue;
        }
        const IndexRange range = mesh_cluster_range(mesh, cluster);
        if (batch->range_count > 0 &&
            frame->ranges.items[frame->ranges.count - 1].end == range.first) {
            frame->ranges.items[frame->ranges.count - 1].end = range.end;
        } else if (ARRAY_PUSH(&frame->ranges, range)) {
            batch->range_count++;
        } else {
            return false;
        }
    }
    return true;
}

Bounds cull_screen_bounds(const View *view, const Draw *draw) {
    const Bounds box = view_bounds_of(view, draw->mesh->bounds, draw->world);
    const float near = view->perspective ? fmaxf(box.min.z, view->near) : 1;
    const float far = view->perspective ? fmaxf(box.max.z, view->near) : 1;
    Bounds part = {0};
    for (int i = 0; i < 2; i++) {
        const float start = view->low.raw[i];
        const float size = view->high.raw[i] - start;
        const float low = (fminf(box.min.raw[i] / near, box.min.raw[i] / far) - start) / size;
        const float high = (fmaxf(box.max.raw[i] / near, box.max.raw[i] / far) - start) / size;
        part.min.raw[i] = fminf(fmaxf(low, 0), 1);
        part.max.raw[i] = fmaxf(fminf(high, 1), 0);
    }
    return part;
}

bool cull_needs_backfaces(const Frame *frame, const Batch *batch) {
    // Blended twins would both be seen, as they write no depths.
    if (batch->blended && batch->mesh->twins == TWINS_ALL) {
        return false;
    }
    // A volume's front faces account for the whole way through it. A flat mesh has no inside.
    if (batch->glass && frame->materials.items[batch->material].features & FEATURE_VOLUME &&
        !mesh_is_planar(batch->mesh)) {
        return false;
    }
    return frame->materials.items[batch->material].material.surface.double_sided &&
           !(batch->backfaces_hidden && frame->display.mode == DRAW_SOLID);
}
