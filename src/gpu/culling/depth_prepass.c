#include "gpu/culling/depth_prepass.h"

#include "frame/cull.h"

static float area_of(Bounds part) {
    return fmaxf(part.max.x - part.min.x, 0) * fmaxf(part.max.y - part.min.y, 0);
}

bool depth_prepass_pays(const Frame *frame, double pixels_per_triangle) {
    const View *view = &frame->camera.view;
    double overdraw = 0;
    double triangles = 0;
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        if (!draw_is_blended(frame, draw) && view_frustum_intersects(view, draw->bounds)) {
            // Bounding boxes overstate the covered area about fourfold.
            overdraw += area_of(cull_screen_bounds(view, draw)) / 4;
            triangles += (double)mesh_triangle_count(draw->mesh);
        }
    }
    const double factor = frame->image.antialias == ANTIALIAS_SSAA ? frame->image.ssaa_factor : 1;
    const double hidden = (fmin(overdraw, 4) - 1) * view->width * view->height * factor * factor;
    return frame->display.mode == DRAW_SOLID && frame->shadow_maps.count > 0 &&
           hidden > pixels_per_triangle * triangles;
}
